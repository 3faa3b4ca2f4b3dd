# A master and ten vendors' files. The test puts the folder of those files in place of the word in capitals.
name: vendors
buses:
  main: { bitrate: 500k }
nodes:
  plc: { device: master, id: 1, heartbeat: 100ms, sync: 10ms }
  faulhaber: { eds: CORPUS/eds/faulhaber-3150-68.eds, id: 2, configure: { 0x1017: 100 } }
  epos2:
    eds: CORPUS/eds/maxon-epos2.eds
    id: 3
    configure:
      - { 0x1017: 100, 0x1800.1: 0xC0000183 }
      - { 0x1A00.0: 0, 0x1A00.1: 0x60640020, 0x1800.2: 1 }
      - { 0x1A00.0: 1, 0x1800.1: 0x40000183 }
  trinamic:
    eds: CORPUS/eds/trinamic-tmcm1636.eds
    id: 4
    configure:
      - { 0x1017: 100, 0x1400.1: 0x80000204 }
      - { 0x1600.0: 0, 0x1600.1: 0x607A0020 }
      - { 0x1600.0: 1, 0x1400.1: 0x183 }
  roboteq: { eds: CORPUS/eds/roboteq-v80.eds, id: 5, configure: { 0x1017: 100 } }
  schneider: { eds: CORPUS/eds/schneider-nema23.eds, id: 6, configure: { 0x1017: 100 } }
  line: { eds: CORPUS/eds/sick-mls.eds, id: 7, configure: { 0x1017: 100 } }
  technosoft: { eds: CORPUS/eds/technosoft-ipos.eds, id: 8, configure: { 0x1017: 100 } }
  inputs: { eds: CORPUS/eds/esacademy-401.eds, id: 9, configure: { 0x1017: 100 } }
  outputs:
    eds: CORPUS/eds/systec-iox1.eds
    id: 10
    configure:
      - { 0x1017: 100, 0x1400.1: 0x8000020A }
      - { 0x1400.1: 0x189 }
  encoder: { eds: CORPUS/eds/profile-406.eds, id: 11, configure: { 0x1017: 100 } }
steps:
  - wait: 500ms
  - expect: >-
      faulhaber.state == operational and epos2.state == operational and trinamic.state == operational and roboteq.state == operational
      and schneider.state == operational and line.state == operational and technosoft.state == operational
      and inputs.state == operational and outputs.state == operational and encoder.state == operational
  - { read: technosoft.0x1017, equals: 100 }
  - set: { epos2.0x6064: -12345, inputs.0x6000.1: 0x5A }
  - { expect: trinamic.0x607A == -12345 and outputs.0x6200.1 == 0x5A, within: 50ms }
