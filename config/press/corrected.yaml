# The cure for what campaign.yaml finds. Merge it after that file: canemu campaign campaign.yaml corrected.yaml
include: machine.yaml

nodes:
  valves:
    stored:
      0x1400.5: 100   # Without the joystick's PDO for 100 ms, the outputs take their fault value of 0 mA.
