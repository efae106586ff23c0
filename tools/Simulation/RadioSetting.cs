using OnboardDecoder.Signals;

namespace OnboardDecoder.Simulation;

/// <summary>How one transmitter is set, where a LoRaWAN data rate does not say it.</summary>
/// <param name="ChannelHertz">From the centre of the pass's first channel up to that of its own.</param>
internal sealed record RadioSetting(Layout Layout, uint SyncWord = SyncWords.LoRaWan, double ChannelHertz = 0);
