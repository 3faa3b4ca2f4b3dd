"""python-canopen as a master of the press. Usage: own_master.py [PORT]"""

import sys
import time

import canopen

port = int(sys.argv[1]) if len(sys.argv) > 1 else 29536
network = canopen.Network()
network.connect(interface="socketcand", host="127.0.0.1", port=port, channel="main")

# Scan the bus.
network.scanner.search()
time.sleep(1)
print("nodes:", sorted(network.scanner.nodes))
stick = network.add_node(10, "stick.eds")
valves = network.add_node(20, "valves.eds")

# Remap the joystick's third TPDO, to send axis 0 every 50 ms.
stick.nmt.state = "PRE-OPERATIONAL"
pdo = stick.tpdo[3]
pdo.read()
pdo.clear()
axis = pdo.add_variable(0x6401, 1)
pdo.trans_type, pdo.event_timer, pdo.enabled = 255, 50, True
pdo.save()
stick.nmt.state = "OPERATIONAL"
pdo.wait_for_reception(timeout=5)
print("axis 0:", axis.raw)

# Have the valves watch the joystick's heartbeat, and then stop that heartbeat.
valves.sdo[0x1016][1].raw = stick.id << 16 | 500
stick.nmt.wait_for_heartbeat()
stick.sdo[0x1017].raw = 0
print(f"EMCY: 0x{valves.emcy.wait(timeout=5).code:04X}")
stick.sdo[0x1017].raw = 100

# Give the valves another node ID over LSS. They restart on leaving the configuration state.
identity = [valves.sdo[0x1018][part].raw for part in (1, 2, 3, 4)]
network.lss.send_switch_state_selective(*identity)
network.lss.configure_node_id(21)
network.lss.send_switch_state_global(network.lss.WAITING_STATE)
moved = network.add_node(21, "valves.eds")
moved.nmt.wait_for_heartbeat()
print("the valves are now node", moved.id)

network.disconnect()
