# How hard a simulated analog decoder may be driven. It needs no hardware.
# One feed clips 4 dB early, so it exits with status 1.
#   ambirig level rigs/simulated-level.yaml
version: 1
name: Simulated analog decoder with supply rails
interface:
  backend: simulated
  railsDbfs: -18
  noiseDbfs: -110
  faults: [{ speaker: RB, railsDbfs: -22, noiseDbfs: -90 }]
format: fuma
outputs: { W: 1, X: 2, Y: 3 }
loopback: { output: 4, input: 5 }
layout: { preset: rectangle, aspect: 1.732, distance: 2 }
excitation: { levelDbfs: -12 } # the tone never goes past this
level: { minClipDbfs: -18 }
