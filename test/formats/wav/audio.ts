// Six channels would pass for 5.1, and be reordered, if the file had a speaker mask.
export const FRAMES = 200_000;
export const sampleAt = (channel, frame) => (((frame * 31 + channel * 500) % 4096) - 2048) / 4096;
export const audio = {
  sampleRate: 96000,
  channels: [0, 1, 2, 3, 4, 5].map((c) => Float32Array.from({ length: FRAMES }, (_, i) => sampleAt(c, i))),
};
export const comment = JSON.stringify({ names: Array(30_000).fill("Arrière") });
