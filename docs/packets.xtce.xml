<?xml version="1.0" encoding="UTF-8"?>
<!-- The packets of link format 1, without their KISS framing. link.md explains them. -->
<SpaceSystem name="OnboardDecoder" xmlns="http://www.omg.org/spec/XTCE/20180204">
  <Header version="1" validationStatus="Test"/>
  <TelemetryMetaData>
    <ParameterTypeSet>
      <IntegerParameterType name="I8" signed="true"><IntegerDataEncoding sizeInBits="8" encoding="twosComplement"/></IntegerParameterType>
      <IntegerParameterType name="U1" signed="false"><IntegerDataEncoding sizeInBits="1" encoding="unsigned"/></IntegerParameterType>
      <IntegerParameterType name="U2" signed="false"><IntegerDataEncoding sizeInBits="2" encoding="unsigned"/></IntegerParameterType>
      <IntegerParameterType name="U3" signed="false"><IntegerDataEncoding sizeInBits="3" encoding="unsigned"/></IntegerParameterType>
      <IntegerParameterType name="U6" signed="false"><IntegerDataEncoding sizeInBits="6" encoding="unsigned"/></IntegerParameterType>
      <IntegerParameterType name="U8" signed="false"><IntegerDataEncoding sizeInBits="8" encoding="unsigned"/></IntegerParameterType>
      <IntegerParameterType name="I16" signed="true"><IntegerDataEncoding sizeInBits="16" encoding="twosComplement"/></IntegerParameterType>
      <IntegerParameterType name="U10" signed="false"><IntegerDataEncoding sizeInBits="10" encoding="unsigned"/></IntegerParameterType>
      <IntegerParameterType name="U11" signed="false"><IntegerDataEncoding sizeInBits="11" encoding="unsigned"/></IntegerParameterType>
      <IntegerParameterType name="U14" signed="false"><IntegerDataEncoding sizeInBits="14" encoding="unsigned"/></IntegerParameterType>
      <IntegerParameterType name="U16" signed="false"><IntegerDataEncoding sizeInBits="16" encoding="unsigned"/></IntegerParameterType>
      <IntegerParameterType name="U32" signed="false"><IntegerDataEncoding sizeInBits="32" encoding="unsigned"/></IntegerParameterType>
      <EnumeratedParameterType name="Status">
        <IntegerDataEncoding sizeInBits="16" encoding="unsigned"/>
        <EnumerationList>
          <Enumeration value="0" label="Done"/>
          <Enumeration value="1" label="Unknown"/>
          <Enumeration value="2" label="BadLength"/>
          <Enumeration value="3" label="OutOfRange"/>
          <Enumeration value="4" label="NoMemory"/>
          <Enumeration value="5" label="WrongState"/>
        </EnumerationList>
      </EnumeratedParameterType>
      <AggregateParameterType name="MatchRecord">
        <MemberList>
          <Member name="Sequence" typeRef="U10"/>
          <Member name="Lane" typeRef="U6"/>
        </MemberList>
      </AggregateParameterType>
      <ArrayParameterType name="MatchArray" arrayTypeRef="MatchRecord">
        <DimensionList>
          <Dimension>
            <StartingIndex><FixedValue>0</FixedValue></StartingIndex>
            <EndingIndex><DynamicValue><ParameterInstanceRef parameterRef="DataLength"/><LinearAdjustment slope="0.5" intercept="-5.5"/></DynamicValue></EndingIndex>
          </Dimension>
        </DimensionList>
      </ArrayParameterType>
      <ArrayParameterType name="ReasonArray" arrayTypeRef="U8">
        <DimensionList>
          <Dimension>
            <StartingIndex><FixedValue>0</FixedValue></StartingIndex>
            <EndingIndex><DynamicValue><ParameterInstanceRef parameterRef="DataLength"/><LinearAdjustment slope="1" intercept="-12"/></DynamicValue></EndingIndex>
          </Dimension>
        </DimensionList>
      </ArrayParameterType>
      <AggregateParameterType name="FrameRecord">
        <MemberList>
          <Member name="Sequence" typeRef="U10"/>
          <Member name="HasTrack" typeRef="U1"/>
          <Member name="Decodable" typeRef="U1"/>
          <Member name="HasDecodable" typeRef="U1"/>
          <Member name="Certain" typeRef="U1"/>
          <Member name="HasCertain" typeRef="U1"/>
          <Member name="HasClean" typeRef="U1"/>
          <Member name="Age" typeRef="U16"/>
          <Member name="Offset" typeRef="I16"/>
          <Member name="Fragments" typeRef="U8"/>
          <Member name="Clean" typeRef="U8" shortDescription="In real air, the number of the likelier data rate."/>
          <Member name="ConfidencePercent" typeRef="U8"/>
          <Member name="DriftTenHzPerSecond" typeRef="I8"/>
        </MemberList>
      </AggregateParameterType>
      <ArrayParameterType name="FrameArray" arrayTypeRef="FrameRecord">
        <DimensionList>
          <Dimension>
            <StartingIndex><FixedValue>0</FixedValue></StartingIndex>
            <EndingIndex><DynamicValue><ParameterInstanceRef parameterRef="DataLength"/><LinearAdjustment slope="0.1" intercept="-1.65"/></DynamicValue></EndingIndex>
          </Dimension>
        </DimensionList>
      </ArrayParameterType>
      <ArrayParameterType name="FlagArray" arrayTypeRef="U16">
        <DimensionList>
          <Dimension>
            <StartingIndex><FixedValue>0</FixedValue></StartingIndex>
            <EndingIndex><DynamicValue><ParameterInstanceRef parameterRef="DataLength"/><LinearAdjustment slope="0.5" intercept="-6.5"/></DynamicValue></EndingIndex>
          </Dimension>
        </DimensionList>
      </ArrayParameterType>
    </ParameterTypeSet>
    <ParameterSet>
      <Parameter name="CcsdsVersion" parameterTypeRef="U3"/>
      <Parameter name="PacketType" parameterTypeRef="U1"/>
      <Parameter name="SecondaryHeader" parameterTypeRef="U1"/>
      <Parameter name="Apid" parameterTypeRef="U11"/>
      <Parameter name="SequenceFlags" parameterTypeRef="U2"/>
      <Parameter name="SequenceCount" parameterTypeRef="U14"/>
      <Parameter name="DataLength" parameterTypeRef="U16"/>
      <Parameter name="FormatVersion" parameterTypeRef="U8"/>
      <Parameter name="Channel" parameterTypeRef="U8"/>
      <Parameter name="Slot" parameterTypeRef="U32"/>
      <Parameter name="Fragments" parameterTypeRef="U8"/>
      <Parameter name="Grids" parameterTypeRef="U8"/>
      <Parameter name="CounterCount" parameterTypeRef="U8"/>
      <Parameter name="MeanSlotMicroseconds" parameterTypeRef="U32"/>
      <Parameter name="WorstSlotMicroseconds" parameterTypeRef="U32"/>
      <Parameter name="FreeHeapBytes" parameterTypeRef="U32"/>
      <Parameter name="Slots" parameterTypeRef="U32" shortDescription="Slots taken from a flag source, summed over the channels."/>
      <Parameter name="Detections" parameterTypeRef="U32" shortDescription="Frames found, whether or not they reached the link."/>
      <Parameter name="SlotsMissed" parameterTypeRef="U32" shortDescription="Slots that the slot counter skipped."/>
      <Parameter name="SlotsRepeated" parameterTypeRef="U32" shortDescription="Slots that came again and were ignored."/>
      <Parameter name="SlotsBlank" parameterTypeRef="U32" shortDescription="Slots in which the source measured nothing."/>
      <Parameter name="SlotsJammed" parameterTypeRef="U32" shortDescription="Slots set aside because every flag was set."/>
      <Parameter name="CounterRestarts" parameterTypeRef="U32" shortDescription="Times the slot counter started again from another value."/>
      <Parameter name="SpiStatusErrors" parameterTypeRef="U32" shortDescription="Status reads that failed their check, as on a stuck bus."/>
      <Parameter name="SpiRecordErrors" parameterTypeRef="U32" shortDescription="Slot records that failed their check."/>
      <Parameter name="SpiExceptions" parameterTypeRef="U32" shortDescription="SPI transfers that threw."/>
      <Parameter name="ConcentratorAbsent" parameterTypeRef="U32" shortDescription="Probes that found no working energy interface."/>
      <Parameter name="ConcentratorResets" parameterTypeRef="U32" shortDescription="Times a running channel was found stopped."/>
      <Parameter name="FifoOverflows" parameterTypeRef="U32" shortDescription="Records that carried the concentrator's overflow flag."/>
      <Parameter name="OverloadedSlots" parameterTypeRef="U32" shortDescription="Slots with more frames than the per-slot limit."/>
      <Parameter name="DetectionsOverLimit" parameterTypeRef="U32" shortDescription="Frames beyond the per-slot limit, which were not sent."/>
      <Parameter name="PacketsDropped" parameterTypeRef="U32" shortDescription="Packets that did not fit the transmit queue."/>
      <Parameter name="DetectionsDropped" parameterTypeRef="U32" shortDescription="Frames in those packets."/>
      <Parameter name="LinkStalls" parameterTypeRef="U32" shortDescription="Writes of which the UART took nothing."/>
      <Parameter name="LinkErrors" parameterTypeRef="U32" shortDescription="UART calls that threw."/>
      <Parameter name="FramingErrors" parameterTypeRef="U32" shortDescription="Received frames with a bad escape, length or header."/>
      <Parameter name="CrcErrors" parameterTypeRef="U32" shortDescription="Received packets with a bad CRC."/>
      <Parameter name="TableRepairs" parameterTypeRef="U32" shortDescription="Hop sequences found damaged and made again."/>
      <Parameter name="DecoderFaults" parameterTypeRef="U32" shortDescription="Exceptions in a channel's decoder, each of which restarted it."/>
      <Parameter name="Overruns" parameterTypeRef="U32" shortDescription="Slots whose work took longer than a slot."/>
      <Parameter name="CommandsAccepted" parameterTypeRef="U32" shortDescription="Telecommands carried out, injected slots included."/>
      <Parameter name="CommandsRejected" parameterTypeRef="U32" shortDescription="Sound packets that were refused as telecommands."/>
      <Parameter name="CandidatesPruned" parameterTypeRef="U32" shortDescription="Candidates dropped because other frames explain them."/>
      <Parameter name="CandidatesUnpruned" parameterTypeRef="U32" shortDescription="Candidates reported unjudged, because the table of candidates was full."/>
      <Parameter name="CandidatesHurried" parameterTypeRef="U32" shortDescription="Real air: candidates judged before their turn, because their table was full."/>
      <Parameter name="CandidatesOverLimit" parameterTypeRef="U32" shortDescription="Real air: candidates beyond the slot's allowance of work, which were not weighed."/>
      <Parameter name="KnownFrames" parameterTypeRef="U32" shortDescription="Real air: frames that were not reported because a telecommand had named them."/>
      <Parameter name="SlotsShed" parameterTypeRef="U32" shortDescription="Real air: slots worked on at less than full effort."/>
      <Parameter name="SequencesSkipped" parameterTypeRef="U32" shortDescription="Real air: times that a hop sequence's turn came and it was not searched."/>
      <Parameter name="CandidatesExpired" parameterTypeRef="U32" shortDescription="Real air: candidates dropped because there was no time to judge them."/>
      <Parameter name="EffortGivenUp" parameterTypeRef="U32" shortDescription="Real air: the steps by which the present effort is below its full 10."/>
      <Parameter name="SlotsNotRecorded" parameterTypeRef="U32" shortDescription="Slots whose flags were not sent, because the link had no room for them."/>
      <Parameter name="ChangesSinceBoot" parameterTypeRef="U32" shortDescription="Telecommands since boot that changed a setting. A reset discards them."/>
      <Parameter name="SlotsDrowned" parameterTypeRef="U32" shortDescription="Real air: slots in which a wide signal hid a part of the channel."/>
      <Parameter name="RadioState" parameterTypeRef="U32" shortDescription="Not a count but the radio's state: 0 none, 1 starting, 2 receiving, 3 absent, 4 unresponsive, 5 no clock, 6 no lock, 7 unreachable."/>
      <Parameter name="RadioLockLosses" parameterTypeRef="U32" shortDescription="Times the radio's synthesiser lost its lock."/>
      <Parameter name="RadioClockStops" parameterTypeRef="U32" shortDescription="Times the radio's clock stopped."/>
      <Parameter name="RadioResets" parameterTypeRef="U32" shortDescription="Times the radio was found to have reset itself."/>
      <Parameter name="RadioBusErrors" parameterTypeRef="U32" shortDescription="Times a radio that had answered the concentrator stopped doing so."/>
      <Parameter name="RadioFailedStarts" parameterTypeRef="U32" shortDescription="Attempts to start the radio that ended with no clock, no lock or a wrong register."/>
      <Parameter name="SlotsClipped" parameterTypeRef="U32" shortDescription="Slots in which a sample reached full scale while the radio was receiving."/>
      <Parameter name="Frequency" parameterTypeRef="U32" shortDescription="The channel's centre, in Hz."/>
      <Parameter name="Gain" parameterTypeRef="U16" shortDescription="The radio's gain, in dB above its least."/>
      <Parameter name="Source" parameterTypeRef="U16"/>
      <Parameter name="IsRecording" parameterTypeRef="U16"/>
      <Parameter name="SlotStatus" parameterTypeRef="U16"/>
      <Parameter name="Columns" parameterTypeRef="U16"/>
      <Parameter name="FlagWord" parameterTypeRef="FlagArray"/>
      <Parameter name="SettingsSubject" parameterTypeRef="U8"/>
      <Parameter name="SecondDataRate" parameterTypeRef="U8"/>
      <Parameter name="DataRate" parameterTypeRef="U8"/>
      <Parameter name="SlottedFragments" parameterTypeRef="U16"/>
      <Parameter name="FewestFragments" parameterTypeRef="U8"/>
      <Parameter name="Depth" parameterTypeRef="U8"/>
      <Parameter name="RejectJammed" parameterTypeRef="U16"/>
      <Parameter name="Prune" parameterTypeRef="U16"/>
      <Parameter name="MostFragments" parameterTypeRef="U8"/>
      <Parameter name="MissPercent" parameterTypeRef="U8"/>
      <Parameter name="Guard" parameterTypeRef="U16"/>
      <Parameter name="MaxDrift" parameterTypeRef="U16"/>
      <Parameter name="IgnoreHeaders" parameterTypeRef="U16"/>
      <Parameter name="MinConfidencePercent" parameterTypeRef="U16"/>
      <Parameter name="PinnedEffort" parameterTypeRef="U16"/>
      <Parameter name="SleepSlots" parameterTypeRef="U16"/>
      <Parameter name="FreeBytes" parameterTypeRef="U32"/>
      <Parameter name="NeededBytes" parameterTypeRef="U32"/>
      <Parameter name="ReasonLength" parameterTypeRef="U8"/>
      <Parameter name="Reason" parameterTypeRef="ReasonArray"/>
      <Parameter name="Opcode" parameterTypeRef="U8"/>
      <Parameter name="CommandCount" parameterTypeRef="U16"/>
      <Parameter name="ReplyStatus" parameterTypeRef="Status"/>
      <Parameter name="Value0" parameterTypeRef="U32"/>
      <Parameter name="Value1" parameterTypeRef="U32"/>
      <Parameter name="Value2" parameterTypeRef="U32"/>
      <Parameter name="Value3" parameterTypeRef="U32"/>
      <Parameter name="Match" parameterTypeRef="MatchArray"/>
      <Parameter name="Frame" parameterTypeRef="FrameArray"/>
      <Parameter name="Crc" parameterTypeRef="U16"/>
    </ParameterSet>
    <ContainerSet>
      <SequenceContainer name="Packet" abstract="true">
        <EntryList>
          <ParameterRefEntry parameterRef="CcsdsVersion"/>
          <ParameterRefEntry parameterRef="PacketType"/>
          <ParameterRefEntry parameterRef="SecondaryHeader"/>
          <ParameterRefEntry parameterRef="Apid"/>
          <ParameterRefEntry parameterRef="SequenceFlags"/>
          <ParameterRefEntry parameterRef="SequenceCount"/>
          <ParameterRefEntry parameterRef="DataLength"/>
          <ParameterRefEntry parameterRef="FormatVersion"/>
        </EntryList>
      </SequenceContainer>
      <SequenceContainer name="Matches">
        <EntryList>
          <ParameterRefEntry parameterRef="Channel"/>
          <ParameterRefEntry parameterRef="Slot"/>
          <ParameterRefEntry parameterRef="Fragments"/>
          <ParameterRefEntry parameterRef="Grids"/>
          <ParameterRefEntry parameterRef="Match"/>
          <ParameterRefEntry parameterRef="Crc"/>
        </EntryList>
        <BaseContainer containerRef="Packet">
          <RestrictionCriteria>
            <ComparisonList>
              <Comparison parameterRef="Apid" value="256"/>
              <Comparison parameterRef="FormatVersion" value="1"/>
            </ComparisonList>
          </RestrictionCriteria>
        </BaseContainer>
      </SequenceContainer>
      <SequenceContainer name="Housekeeping">
        <EntryList>
          <ParameterRefEntry parameterRef="CounterCount"/>
          <ParameterRefEntry parameterRef="MeanSlotMicroseconds"/>
          <ParameterRefEntry parameterRef="WorstSlotMicroseconds"/>
          <ParameterRefEntry parameterRef="FreeHeapBytes"/>
          <ParameterRefEntry parameterRef="Slots"/>
          <ParameterRefEntry parameterRef="Detections"/>
          <ParameterRefEntry parameterRef="SlotsMissed"/>
          <ParameterRefEntry parameterRef="SlotsRepeated"/>
          <ParameterRefEntry parameterRef="SlotsBlank"/>
          <ParameterRefEntry parameterRef="SlotsJammed"/>
          <ParameterRefEntry parameterRef="CounterRestarts"/>
          <ParameterRefEntry parameterRef="SpiStatusErrors"/>
          <ParameterRefEntry parameterRef="SpiRecordErrors"/>
          <ParameterRefEntry parameterRef="SpiExceptions"/>
          <ParameterRefEntry parameterRef="ConcentratorAbsent"/>
          <ParameterRefEntry parameterRef="ConcentratorResets"/>
          <ParameterRefEntry parameterRef="FifoOverflows"/>
          <ParameterRefEntry parameterRef="OverloadedSlots"/>
          <ParameterRefEntry parameterRef="DetectionsOverLimit"/>
          <ParameterRefEntry parameterRef="PacketsDropped"/>
          <ParameterRefEntry parameterRef="DetectionsDropped"/>
          <ParameterRefEntry parameterRef="LinkStalls"/>
          <ParameterRefEntry parameterRef="LinkErrors"/>
          <ParameterRefEntry parameterRef="FramingErrors"/>
          <ParameterRefEntry parameterRef="CrcErrors"/>
          <ParameterRefEntry parameterRef="TableRepairs"/>
          <ParameterRefEntry parameterRef="DecoderFaults"/>
          <ParameterRefEntry parameterRef="Overruns"/>
          <ParameterRefEntry parameterRef="CommandsAccepted"/>
          <ParameterRefEntry parameterRef="CommandsRejected"/>
          <ParameterRefEntry parameterRef="CandidatesPruned"/>
          <ParameterRefEntry parameterRef="CandidatesUnpruned"/>
          <ParameterRefEntry parameterRef="CandidatesHurried"/>
          <ParameterRefEntry parameterRef="CandidatesOverLimit"/>
          <ParameterRefEntry parameterRef="KnownFrames"/>
          <ParameterRefEntry parameterRef="SlotsShed">
            <IncludeCondition><Comparison parameterRef="CounterCount" comparisonOperator="&gt;=" value="37"/></IncludeCondition>
          </ParameterRefEntry>
          <ParameterRefEntry parameterRef="SequencesSkipped">
            <IncludeCondition><Comparison parameterRef="CounterCount" comparisonOperator="&gt;=" value="37"/></IncludeCondition>
          </ParameterRefEntry>
          <ParameterRefEntry parameterRef="CandidatesExpired">
            <IncludeCondition><Comparison parameterRef="CounterCount" comparisonOperator="&gt;=" value="37"/></IncludeCondition>
          </ParameterRefEntry>
          <ParameterRefEntry parameterRef="EffortGivenUp">
            <IncludeCondition><Comparison parameterRef="CounterCount" comparisonOperator="&gt;=" value="37"/></IncludeCondition>
          </ParameterRefEntry>
          <ParameterRefEntry parameterRef="SlotsNotRecorded">
            <IncludeCondition><Comparison parameterRef="CounterCount" comparisonOperator="&gt;=" value="37"/></IncludeCondition>
          </ParameterRefEntry>
          <ParameterRefEntry parameterRef="ChangesSinceBoot">
            <IncludeCondition><Comparison parameterRef="CounterCount" comparisonOperator="&gt;=" value="37"/></IncludeCondition>
          </ParameterRefEntry>
          <ParameterRefEntry parameterRef="SlotsDrowned">
            <IncludeCondition><Comparison parameterRef="CounterCount" comparisonOperator="&gt;=" value="38"/></IncludeCondition>
          </ParameterRefEntry>
          <ParameterRefEntry parameterRef="RadioState">
            <IncludeCondition><Comparison parameterRef="CounterCount" comparisonOperator="&gt;=" value="45"/></IncludeCondition>
          </ParameterRefEntry>
          <ParameterRefEntry parameterRef="RadioLockLosses">
            <IncludeCondition><Comparison parameterRef="CounterCount" comparisonOperator="&gt;=" value="45"/></IncludeCondition>
          </ParameterRefEntry>
          <ParameterRefEntry parameterRef="RadioClockStops">
            <IncludeCondition><Comparison parameterRef="CounterCount" comparisonOperator="&gt;=" value="45"/></IncludeCondition>
          </ParameterRefEntry>
          <ParameterRefEntry parameterRef="RadioResets">
            <IncludeCondition><Comparison parameterRef="CounterCount" comparisonOperator="&gt;=" value="45"/></IncludeCondition>
          </ParameterRefEntry>
          <ParameterRefEntry parameterRef="RadioBusErrors">
            <IncludeCondition><Comparison parameterRef="CounterCount" comparisonOperator="&gt;=" value="45"/></IncludeCondition>
          </ParameterRefEntry>
          <ParameterRefEntry parameterRef="RadioFailedStarts">
            <IncludeCondition><Comparison parameterRef="CounterCount" comparisonOperator="&gt;=" value="45"/></IncludeCondition>
          </ParameterRefEntry>
          <ParameterRefEntry parameterRef="SlotsClipped">
            <IncludeCondition><Comparison parameterRef="CounterCount" comparisonOperator="&gt;=" value="45"/></IncludeCondition>
          </ParameterRefEntry>
          <ParameterRefEntry parameterRef="Crc"/>
        </EntryList>
        <BaseContainer containerRef="Packet">
          <RestrictionCriteria>
            <ComparisonList>
              <Comparison parameterRef="Apid" value="257"/>
              <Comparison parameterRef="FormatVersion" value="1"/>
            </ComparisonList>
          </RestrictionCriteria>
        </BaseContainer>
      </SequenceContainer>
      <SequenceContainer name="Reply">
        <EntryList>
          <ParameterRefEntry parameterRef="Opcode"/>
          <ParameterRefEntry parameterRef="CommandCount"/>
          <ParameterRefEntry parameterRef="ReplyStatus"/>
          <ParameterRefEntry parameterRef="Value0"/>
          <ParameterRefEntry parameterRef="Value1"/>
          <ParameterRefEntry parameterRef="Value2"/>
          <ParameterRefEntry parameterRef="Value3"/>
          <ParameterRefEntry parameterRef="Crc"/>
        </EntryList>
        <BaseContainer containerRef="Packet">
          <RestrictionCriteria>
            <ComparisonList>
              <Comparison parameterRef="Apid" value="258"/>
              <Comparison parameterRef="FormatVersion" value="1"/>
            </ComparisonList>
          </RestrictionCriteria>
        </BaseContainer>
      </SequenceContainer>
      <SequenceContainer name="Settings">
        <EntryList>
          <ParameterRefEntry parameterRef="SettingsSubject"/>
          <ParameterRefEntry parameterRef="SecondDataRate"/>
          <ParameterRefEntry parameterRef="DataRate"/>
          <ParameterRefEntry parameterRef="SlottedFragments"/>
          <ParameterRefEntry parameterRef="FewestFragments"/>
          <ParameterRefEntry parameterRef="Depth"/>
          <ParameterRefEntry parameterRef="RejectJammed"/>
          <ParameterRefEntry parameterRef="Prune"/>
          <ParameterRefEntry parameterRef="MostFragments"/>
          <ParameterRefEntry parameterRef="MissPercent"/>
          <ParameterRefEntry parameterRef="Guard"/>
          <ParameterRefEntry parameterRef="MaxDrift"/>
          <ParameterRefEntry parameterRef="IgnoreHeaders"/>
          <ParameterRefEntry parameterRef="MinConfidencePercent"/>
          <ParameterRefEntry parameterRef="PinnedEffort"/>
          <ParameterRefEntry parameterRef="Source"/>
          <ParameterRefEntry parameterRef="IsRecording"/>
          <ParameterRefEntry parameterRef="ChangesSinceBoot"/>
          <ParameterRefEntry parameterRef="Frequency">
            <IncludeCondition><Comparison parameterRef="DataLength" comparisonOperator="&gt;=" value="39"/></IncludeCondition>
          </ParameterRefEntry>
          <ParameterRefEntry parameterRef="Gain">
            <IncludeCondition><Comparison parameterRef="DataLength" comparisonOperator="&gt;=" value="39"/></IncludeCondition>
          </ParameterRefEntry>
          <ParameterRefEntry parameterRef="SleepSlots">
            <IncludeCondition><Comparison parameterRef="DataLength" comparisonOperator="&gt;=" value="49"/></IncludeCondition>
          </ParameterRefEntry>
          <ParameterRefEntry parameterRef="FreeBytes">
            <IncludeCondition><Comparison parameterRef="DataLength" comparisonOperator="&gt;=" value="49"/></IncludeCondition>
          </ParameterRefEntry>
          <ParameterRefEntry parameterRef="NeededBytes">
            <IncludeCondition><Comparison parameterRef="DataLength" comparisonOperator="&gt;=" value="49"/></IncludeCondition>
          </ParameterRefEntry>
          <ParameterRefEntry parameterRef="Crc"/>
        </EntryList>
        <BaseContainer containerRef="Packet">
          <RestrictionCriteria>
            <ComparisonList>
              <Comparison parameterRef="Apid" value="260"/>
              <Comparison parameterRef="FormatVersion" value="1"/>
            </ComparisonList>
          </RestrictionCriteria>
        </BaseContainer>
      </SequenceContainer>
      <SequenceContainer name="Flags">
        <EntryList>
          <ParameterRefEntry parameterRef="Channel"/>
          <ParameterRefEntry parameterRef="SlotStatus"/>
          <ParameterRefEntry parameterRef="Slot"/>
          <ParameterRefEntry parameterRef="Columns"/>
          <ParameterRefEntry parameterRef="FlagWord"/>
          <ParameterRefEntry parameterRef="Crc"/>
        </EntryList>
        <BaseContainer containerRef="Packet">
          <RestrictionCriteria>
            <ComparisonList>
              <Comparison parameterRef="Apid" value="261"/>
              <Comparison parameterRef="FormatVersion" value="1"/>
            </ComparisonList>
          </RestrictionCriteria>
        </BaseContainer>
      </SequenceContainer>
      <SequenceContainer name="Frames">
        <EntryList>
          <ParameterRefEntry parameterRef="Channel"/>
          <ParameterRefEntry parameterRef="Slot"/>
          <ParameterRefEntry parameterRef="Frame"/>
          <ParameterRefEntry parameterRef="Crc"/>
        </EntryList>
        <BaseContainer containerRef="Packet">
          <RestrictionCriteria>
            <ComparisonList>
              <Comparison parameterRef="Apid" value="259"/>
              <Comparison parameterRef="FormatVersion" value="1"/>
            </ComparisonList>
          </RestrictionCriteria>
        </BaseContainer>
      </SequenceContainer>
      <SequenceContainer name="Failure">
        <EntryList>
          <ParameterRefEntry parameterRef="ReasonLength"/>
          <ParameterRefEntry parameterRef="FreeBytes"/>
          <ParameterRefEntry parameterRef="NeededBytes"/>
          <ParameterRefEntry parameterRef="Reason"/>
          <ParameterRefEntry parameterRef="Crc"/>
        </EntryList>
        <BaseContainer containerRef="Packet">
          <RestrictionCriteria>
            <ComparisonList>
              <Comparison parameterRef="Apid" value="262"/>
              <Comparison parameterRef="FormatVersion" value="1"/>
            </ComparisonList>
          </RestrictionCriteria>
        </BaseContainer>
      </SequenceContainer>
    </ContainerSet>
  </TelemetryMetaData>
  <!-- The ground station fills in the sequence count and the length, and appends the CRC. -->
  <CommandMetaData>
    <ArgumentTypeSet>
      <IntegerArgumentType name="I16" signed="true"><IntegerDataEncoding sizeInBits="16" encoding="twosComplement"/></IntegerArgumentType>
      <IntegerArgumentType name="U16" signed="false"><IntegerDataEncoding sizeInBits="16" encoding="unsigned"/></IntegerArgumentType>
      <IntegerArgumentType name="U32" signed="false"><IntegerDataEncoding sizeInBits="32" encoding="unsigned"/></IntegerArgumentType>
      <BinaryArgumentType name="Flags">
        <BinaryDataEncoding>
          <SizeInBits><FixedValue>288</FixedValue></SizeInBits>
        </BinaryDataEncoding>
      </BinaryArgumentType>
    </ArgumentTypeSet>
    <MetaCommandSet>
      <MetaCommand name="Ping">
        <CommandContainer name="PingCommand">
          <EntryList>
            <FixedValueEntry name="Header" binaryValue="1110C00000000101" sizeInBits="64"/>
          </EntryList>
        </CommandContainer>
      </MetaCommand>
      <MetaCommand name="Configure">
        <ArgumentList>
          <Argument name="DataRate" argumentTypeRef="U16"/>
          <Argument name="Fragments" argumentTypeRef="U16"/>
          <Argument name="Depth" argumentTypeRef="U16" shortDescription="The high byte is the shortest frame in real air, or 0 for LoRaWAN's."/>
          <Argument name="RejectJammed" argumentTypeRef="U16"/>
          <Argument name="Prune" argumentTypeRef="U16"/>
          <Argument name="MissPercent" argumentTypeRef="U16" shortDescription="The high byte is the longest frame in real air, or 0 for LoRaWAN's."/>
          <Argument name="Guard" argumentTypeRef="U16"/>
          <Argument name="MaxDrift" argumentTypeRef="U16"/>
          <Argument name="IgnoreHeaders" argumentTypeRef="U16"/>
          <Argument name="MinConfidencePercent" argumentTypeRef="U16"/>
        </ArgumentList>
        <CommandContainer name="ConfigureCommand">
          <EntryList>
            <FixedValueEntry name="Header" binaryValue="1110C00000000102" sizeInBits="64"/>
            <ArgumentRefEntry argumentRef="DataRate"/>
            <ArgumentRefEntry argumentRef="Fragments"/>
            <ArgumentRefEntry argumentRef="Depth"/>
            <ArgumentRefEntry argumentRef="RejectJammed"/>
            <ArgumentRefEntry argumentRef="Prune"/>
            <ArgumentRefEntry argumentRef="MissPercent"/>
            <ArgumentRefEntry argumentRef="Guard"/>
            <ArgumentRefEntry argumentRef="MaxDrift"/>
            <ArgumentRefEntry argumentRef="IgnoreHeaders"/>
            <ArgumentRefEntry argumentRef="MinConfidencePercent"/>
          </EntryList>
        </CommandContainer>
      </MetaCommand>
      <MetaCommand name="SelectSource">
        <ArgumentList>
          <Argument name="Source" argumentTypeRef="U16"/>
        </ArgumentList>
        <CommandContainer name="SelectSourceCommand">
          <EntryList>
            <FixedValueEntry name="Header" binaryValue="1110C00000000103" sizeInBits="64"/>
            <ArgumentRefEntry argumentRef="Source"/>
          </EntryList>
        </CommandContainer>
      </MetaCommand>
      <MetaCommand name="ReadCounters">
        <CommandContainer name="ReadCountersCommand">
          <EntryList>
            <FixedValueEntry name="Header" binaryValue="1110C00000000104" sizeInBits="64"/>
          </EntryList>
        </CommandContainer>
      </MetaCommand>
      <MetaCommand name="ResetCounters">
        <CommandContainer name="ResetCountersCommand">
          <EntryList>
            <FixedValueEntry name="Header" binaryValue="1110C00000000105" sizeInBits="64"/>
          </EntryList>
        </CommandContainer>
      </MetaCommand>
      <MetaCommand name="TestSpi">
        <ArgumentList>
          <Argument name="Rounds" argumentTypeRef="U16"/>
        </ArgumentList>
        <CommandContainer name="TestSpiCommand">
          <EntryList>
            <FixedValueEntry name="Header" binaryValue="1110C00000000106" sizeInBits="64"/>
            <ArgumentRefEntry argumentRef="Rounds"/>
          </EntryList>
        </CommandContainer>
      </MetaCommand>
      <MetaCommand name="Benchmark">
        <ArgumentList>
          <Argument name="Slots" argumentTypeRef="U16"/>
          <Argument name="FramesPerTenSlots" argumentTypeRef="U16"/>
        </ArgumentList>
        <CommandContainer name="BenchmarkCommand">
          <EntryList>
            <FixedValueEntry name="Header" binaryValue="1110C00000000107" sizeInBits="64"/>
            <ArgumentRefEntry argumentRef="Slots"/>
            <ArgumentRefEntry argumentRef="FramesPerTenSlots"/>
          </EntryList>
        </CommandContainer>
      </MetaCommand>
      <MetaCommand name="InjectSlot" shortDescription="Flags is sized for DR8 or DR9 with up to 4 guard columns on each side. Resize it for other widths.">
        <ArgumentList>
          <Argument name="Status" argumentTypeRef="U16"/>
          <Argument name="Slot" argumentTypeRef="U32"/>
          <Argument name="Flags" argumentTypeRef="Flags"/>
        </ArgumentList>
        <CommandContainer name="InjectSlotCommand">
          <EntryList>
            <FixedValueEntry name="Header" binaryValue="1110C00000000108" sizeInBits="64"/>
            <ArgumentRefEntry argumentRef="Status"/>
            <ArgumentRefEntry argumentRef="Slot"/>
            <ArgumentRefEntry argumentRef="Flags"/>
          </EntryList>
        </CommandContainer>
      </MetaCommand>
      <MetaCommand name="KnownFrame">
        <ArgumentList>
          <Argument name="Channel" argumentTypeRef="U16"/>
          <Argument name="Slot" argumentTypeRef="U32"/>
          <Argument name="Sequence" argumentTypeRef="U16"/>
          <Argument name="Offset" argumentTypeRef="I16"/>
          <Argument name="Fragments" argumentTypeRef="U16"/>
        </ArgumentList>
        <CommandContainer name="KnownFrameCommand">
          <EntryList>
            <FixedValueEntry name="Header" binaryValue="1110C00000000109" sizeInBits="64"/>
            <ArgumentRefEntry argumentRef="Channel"/>
            <ArgumentRefEntry argumentRef="Slot"/>
            <ArgumentRefEntry argumentRef="Sequence"/>
            <ArgumentRefEntry argumentRef="Offset"/>
            <ArgumentRefEntry argumentRef="Fragments"/>
          </EntryList>
        </CommandContainer>
      </MetaCommand>
      <MetaCommand name="SetEffort">
        <ArgumentList>
          <Argument name="Effort" argumentTypeRef="U16"/>
        </ArgumentList>
        <CommandContainer name="SetEffortCommand">
          <EntryList>
            <FixedValueEntry name="Header" binaryValue="1110C0000000010A" sizeInBits="64"/>
            <ArgumentRefEntry argumentRef="Effort"/>
          </EntryList>
        </CommandContainer>
      </MetaCommand>
      <MetaCommand name="ReadSettings">
        <CommandContainer name="ReadSettingsCommand">
          <EntryList>
            <FixedValueEntry name="Header" binaryValue="1110C0000000010B" sizeInBits="64"/>
          </EntryList>
        </CommandContainer>
      </MetaCommand>
      <MetaCommand name="InjectChannelSlot" shortDescription="Flags is sized as in InjectSlot.">
        <ArgumentList>
          <Argument name="Status" argumentTypeRef="U16"/>
          <Argument name="Slot" argumentTypeRef="U32"/>
          <Argument name="Flags" argumentTypeRef="Flags"/>
          <Argument name="Channel" argumentTypeRef="U16"/>
        </ArgumentList>
        <CommandContainer name="InjectChannelSlotCommand">
          <EntryList>
            <FixedValueEntry name="Header" binaryValue="1110C0000000010C" sizeInBits="64"/>
            <ArgumentRefEntry argumentRef="Status"/>
            <ArgumentRefEntry argumentRef="Slot"/>
            <ArgumentRefEntry argumentRef="Flags"/>
            <ArgumentRefEntry argumentRef="Channel"/>
          </EntryList>
        </CommandContainer>
      </MetaCommand>
      <MetaCommand name="Resend">
        <ArgumentList>
          <Argument name="CommandCount" argumentTypeRef="U16"/>
        </ArgumentList>
        <CommandContainer name="ResendCommand">
          <EntryList>
            <FixedValueEntry name="Header" binaryValue="1110C0000000010D" sizeInBits="64"/>
            <ArgumentRefEntry argumentRef="CommandCount"/>
          </EntryList>
        </CommandContainer>
      </MetaCommand>
      <MetaCommand name="SetRecording">
        <ArgumentList>
          <Argument name="IsOn" argumentTypeRef="U16"/>
        </ArgumentList>
        <CommandContainer name="SetRecordingCommand">
          <EntryList>
            <FixedValueEntry name="Header" binaryValue="1110C0000000010E" sizeInBits="64"/>
            <ArgumentRefEntry argumentRef="IsOn"/>
          </EntryList>
        </CommandContainer>
      </MetaCommand>
      <MetaCommand name="Tune">
        <ArgumentList>
          <Argument name="Frequency" argumentTypeRef="U32"/>
          <Argument name="Gain" argumentTypeRef="U16"/>
        </ArgumentList>
        <CommandContainer name="TuneCommand">
          <EntryList>
            <FixedValueEntry name="Header" binaryValue="1110C0000000010F" sizeInBits="64"/>
            <ArgumentRefEntry argumentRef="Frequency"/>
            <ArgumentRefEntry argumentRef="Gain"/>
          </EntryList>
        </CommandContainer>
      </MetaCommand>
      <MetaCommand name="ReadRegisters">
        <ArgumentList>
          <Argument name="Address" argumentTypeRef="U16"/>
        </ArgumentList>
        <CommandContainer name="ReadRegistersCommand">
          <EntryList>
            <FixedValueEntry name="Header" binaryValue="1110C00000000110" sizeInBits="64"/>
            <ArgumentRefEntry argumentRef="Address"/>
          </EntryList>
        </CommandContainer>
      </MetaCommand>
      <MetaCommand name="Reboot">
        <CommandContainer name="RebootCommand">
          <EntryList>
            <FixedValueEntry name="Header" binaryValue="1110C00000000111" sizeInBits="64"/>
          </EntryList>
        </CommandContainer>
      </MetaCommand>
      <MetaCommand name="SetSleep">
        <ArgumentList>
          <Argument name="Slots" argumentTypeRef="U16"/>
        </ArgumentList>
        <CommandContainer name="SetSleepCommand">
          <EntryList>
            <FixedValueEntry name="Header" binaryValue="1110C00000000112" sizeInBits="64"/>
            <ArgumentRefEntry argumentRef="Slots"/>
          </EntryList>
        </CommandContainer>
      </MetaCommand>
    </MetaCommandSet>
  </CommandMetaData>
</SpaceSystem>
