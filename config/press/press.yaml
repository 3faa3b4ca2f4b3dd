# One working cycle of the press in machine.yaml.
include: machine.yaml

steps:
  - expect: valves.state == operational and meter.state == operational
    within: 1s

  # Half a push on the joystick is 30% in the lookup table, so the ram creeps down. A full push takes it to the work.
  - set: { stick.ai0: 1.8 }
  - expect: abs(valves.out1 - 450) < 15
    within: 1s
  - set: { stick.ai0: 2.25 }
  - expect: ram >= 300
    within: 4s
  - set: { stick.ai0: 1.25 }

  # The knob asks for 150 bar. The PID loop gets there through the transducer and the bus, and the dial shows it.
  - set: { stick.ai2: 1.5 }
  - expect: abs(pressure - 150) < 5
    within: 4s
    for: 1s
  - expect: abs(meter.out1 - 9.6) < 0.4

  # The platen's thermocouple breaks. The scanner sends an EMCY, and marks the channel.
  - expect: oven.state == operational
    within: 6s
  - fault: open-circuit
    target: oven.tc1
    for: 3s
  - expect-frame: 09E#01F00101*
    within: 2500ms
  - read: oven.0x6150.1
    equals: 0x03

  # Pressure off, and the ram goes up.
  - set: { stick.ai2: 0.0, stick.ai1: 2.25 }
  - expect: ram == 0 and pressure < 5
    within: 5s
  - set: { stick.ai1: 1.25 }
