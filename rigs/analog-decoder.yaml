# yaml-language-server: $schema=./rig.schema.json
# A first-order analog decoder that feeds a 1.73:1 rectangle.
# Needs hardware: the decoder, and an audio interface with 4 line outputs and 5 line inputs.
#
#   outputs 1 2 3 --> W X Y [decoder] LF RF RB LB --> inputs 1 2 3 4
#   output 4 -------------------------------------> input 5
#
#   ambirig calibrate rigs/analog-decoder.yaml
#   ambirig measure rigs/analog-decoder.yaml
version: 1
name: Analog decoder, 1.73:1 rectangle
sampleRate: 48000
interface: { backend: portaudio, device: UMC1820 } # a name from `ambirig devices`, or a unique part of one
format: fuma # what the decoder expects: fuma | ambix | n3d | uhj | stereo
outputs: { W: 1, X: 2, Y: 3 } # component: interface output
loopback: { output: 4, input: 5 } # a cable that stays in, as the timing reference
speakers: # azimuth is counter-clockwise from the front; distance is in metres
  - { name: LF, azimuth: 30, distance: 2, input: 1 }
  - { name: RF, azimuth: -30, distance: 2, input: 2 }
  - { name: RB, azimuth: -150, distance: 2, input: 3 }
  - { name: LB, azimuth: 150, distance: 2, input: 4 }
excitation: { type: sweep, levelDbfs: -20 } # sweep | mls | impulse; peak level
calibration: ../calibration/umc1820.json # `ambirig calibrate` writes it
