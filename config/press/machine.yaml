# A hydraulic press with a heated platen, and all five built-in devices.
# This file is the machine alone. press.yaml puts it through one working cycle.
name: press
buses:
  main: { bitrate: 500k }

nodes:
  plc: { device: master, id: 1, heartbeat: 100ms }

  # The operator's desk. Axis 0 lowers the ram, axis 1 lifts it, and the knob on input 2 sets the pressure.
  stick:
    device: mcb-560
    id: 10
    configure: { 0x1017: 100, 0x1801.5: 20 }

  valves:
    device: ax021211
    id: 20
    stored:
      0x1017: 100
      0x1400.1: 0x4000028A   # RPDO1 takes the desk's analog inputs, at 2000 counts per volt, into 7300h.1-4
      0x1403.1: 0x400002A8   # RPDO4 takes the A/D module's channels 1-4 into 2500h.3-6

      # Lookup tables 1 and 2 shape axes 0 and 1: a dead band to 1.35 V, fine control to 1.8 V, full flow at 2.25 V.
      0x3010: 1
      0x3011: 1
      0x3016.1: 2700
      0x3016.2: 3600
      0x3016.3: 4500
      0x3017.2: 30
      0x3017.3: 100
      0x3015.4: 0
      0x3020: 1
      0x3021: 2
      0x3026.1: 2700
      0x3026.2: 3600
      0x3026.3: 4500
      0x3027.2: 30
      0x3027.3: 100
      0x3025.4: 0

      # Output 1 lowers and output 2 lifts. They follow the tables, and take 0 mA as their fault value.
      0x2340.1: 4
      0x7320.1: 0
      0x7322.1: 100
      0x7341.1: 0
      0x2340.2: 4
      0x7320.2: 0
      0x7322.2: 100
      0x7341.2: 0

      # PID loop 1 holds the pressure at the knob's setting. Its feedback comes over the bus.
      0x2453.1: 1
      0x2454.1: 3
      0x7320.3: 0
      0x7322.3: 5000         # 2.5 V on the knob is 100%
      0x2455.1: 1
      0x2456.1: 13
      0x2522.3: 16000        # 5 V from the transducer, 250 bar, is 100%
      0x7452.1: 200

      # Output 5, the pressure valve, follows the loop without a ramp.
      0x2340.5: 3
      0x2341.5: 1
      0x6302.5: 1
      0x7320.5: 0
      0x7322.5: 1000
      0x2330.5: 0
      0x2331.5: 0
      0x7341.5: 0

      # The other outputs are not wired.
      0x6310.3: 0
      0x6310.4: 0
      0x6310.6: 0
      0x6310.7: 0
      0x6310.8: 0
      0x6310.9: 0
      0x6310.10: 0

  # Channel 1 is a type K thermocouple in the platen.
  oven:
    device: axtc20co
    id: 30
    sensors: { tc1: K }
    stored: { 0x1017: 100, 0x6110.1: 2 }

  # Channel 1 is the pressure transducer, and channel 2 the ram's position. Both are sent every 10 ms.
  sense:
    device: can-cbx-ai814
    id: 40
    configure: { 0x1017: 100, 0x1801.5: 10 }

  # Two dials at the desk show the same channels, at 3.2 mA per volt. The dummy entry skips channels 3 and 4.
  meter:
    device: cio-can-60
    id: 50
    configure:
      - { 0x1017: 100, 0x1401.1: 0x80000332 }
      - { 0x1601.0: 0, 0x1601.3: 0x00070020 }
      - { 0x1601.0: 3, 0x1401.1: 0x2A8 }

signals:
  stick.ai0: 1.25
  stick.ai1: 1.25
  stick.ai2: 0.0

  # In mm, mm/s and bar.
  speed: { expr: (valves.out1 - valves.out2) * 0.1 }
  ram: { integrator: { input: speed, min: 0, max: 300 } }
  pressure: { lag: { input: valves.out5, gain: 0.2, tau: 200ms }, every: 2ms }

  sense.ai1: { expr: pressure / 50 }
  sense.ai2: { expr: ram / 50 }
  oven.tc1: { lag: { input: 110, initial: 60, tau: 60s }, every: 100ms }

watch: [stick.ai0, valves.out1, valves.out2, ram, pressure, oven.tc1]

always:
  - valves.out1 <= 1500
  - pressure < 280
