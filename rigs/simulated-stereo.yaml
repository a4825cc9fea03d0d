# The simulated analog decoder in Super Stereo mode. It needs no hardware.
#   ambirig calibrate rigs/simulated-stereo.yaml
#   ambirig measure rigs/simulated-stereo.yaml
#   ambirig scan rigs/simulated-stereo.yaml
version: 1
name: Simulated analog decoder, Super Stereo
sampleRate: 48000
interface: { backend: simulated, width: 0.5 }
format: stereo
outputs: { L: 1, R: 2 }
loopback: { output: 4, input: 5 }
speakers: # azimuth is counter-clockwise from the front; distance is in metres
  - { name: LF, azimuth: 45, distance: 2, input: 1 }
  - { name: RF, azimuth: -45, distance: 2, input: 2 }
  - { name: RB, azimuth: -135, distance: 2, input: 3 }
  - { name: LB, azimuth: 135, distance: 2, input: 4 }
calibration: ../calibration/simulated-uhj.json

knob: { min: 0, max: 10 } # the numbers on the width control
settings:
  - { name: Dial 2, position: 2 }
  - { name: Dial 6, position: 6 }
  - { name: Dial 10, position: 10 }
