# yaml-language-server: $schema=./rig.schema.json
# A first-order binaural decoder on the simulated bench, whose head is a sphere. No hardware.
#   ambirig measure rigs/simulated-binaural.yaml
version: 1
kind: binaural
name: Simulated binaural decoder
sampleRate: 48000
interface: { backend: simulated, perfectInterface: true } # so that it needs no calibration
format: ambix
order: 1 # acn0 to acn3, on outputs 1 to 4
ears: { left: 1, right: 2 } # inputs
loopback: { output: 5, input: 3 }
# hrtf: head.sofa # a head to set the cues beside, best the decoder's own
