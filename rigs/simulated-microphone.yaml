# Six loudspeakers and a B-format microphone in a simulated room with reflections. It needs no hardware.
# Two speakers are swapped, one stands too far forward, and the microphone is turned, so it exits with status 1.
#   ambirig verify rigs/simulated-microphone.yaml
version: 1
kind: chain
name: Simulated room, B-format microphone
interface:
  backend: simulated
  microphone: { turnedDeg: 20 }
  faults: [{ speaker: LB, swappedWith: RB }, { speaker: L, azimuthDeg: 78, elevationDeg: 6 }]
loopback: { output: 7, input: 5 }
bFormatMicrophone: { format: ambix, inputs: [1, 2, 3, 4] } # W Y Z X; fuma is W X Y Z
speakers:
  - { name: LF, azimuth: 30, distance: 2, output: 1 }
  - { name: L, azimuth: 90, distance: 2, output: 2 }
  - { name: LB, azimuth: 150, distance: 2, output: 3 }
  - { name: RB, azimuth: -150, distance: 2, output: 4 }
  - { name: R, azimuth: -90, distance: 2, output: 5 }
  - { name: RF, azimuth: -30, distance: 2, output: 6 }
