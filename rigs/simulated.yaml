# A first-order analog decoder on the built-in simulated bench. It needs no hardware.
#   ambirig calibrate rigs/simulated.yaml
#   ambirig measure rigs/simulated.yaml
version: 1
name: Simulated analog decoder, 1.73:1 rectangle
sampleRate: 48000
interface: { backend: simulated } # rig.schema.json lists its settings and faults
format: fuma # what the decoder expects: fuma | ambix | n3d
outputs: { W: 1, X: 2, Y: 3 } # component: interface output
loopback: { output: 4, input: 5 } # a cable that stays in, as the timing reference
speakers: # azimuth is counter-clockwise from the front; distance is in metres
  - { name: LF, azimuth: 30, distance: 2, input: 1 }
  - { name: RF, azimuth: -30, distance: 2, input: 2 }
  - { name: RB, azimuth: -150, distance: 2, input: 3 }
  - { name: LB, azimuth: 150, distance: 2, input: 4 }
calibration: ../calibration/simulated.json # `ambirig calibrate` writes it
