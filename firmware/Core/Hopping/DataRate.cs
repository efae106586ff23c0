namespace OnboardDecoder.Firmware;

/// <summary>The LoRaWAN data rates that use LR-FHSS.</summary>
public enum DataRate
{
    /// <summary>One grid with the user's own hop table.</summary>
    Custom = 0,

    /// <summary>US, 1,523 kHz, code rate 1/3.</summary>
    DR5 = 5,

    /// <summary>US, 1,523 kHz, code rate 2/3.</summary>
    DR6 = 6,

    /// <summary>Australia's name for DR5.</summary>
    DR7 = 7,

    /// <summary>EU, 137 kHz, code rate 1/3.</summary>
    DR8 = 8,

    /// <summary>EU, 137 kHz, code rate 2/3.</summary>
    DR9 = 9,

    /// <summary>EU, 336 kHz, code rate 1/3.</summary>
    DR10 = 10,

    /// <summary>EU, 336 kHz, code rate 2/3.</summary>
    DR11 = 11,
}
