type Samples = Float32Array | Float64Array;

/**
 * Transforms of real signals of one size, which are padded with zeros. Rounding may be single precision:
 * it then leaves noise about 135 dB below the signal, and silence stays exactly silent.
 * Results are lent: the next call at this size overwrites them, so copy what is to be kept.
 */
export interface RealFft {
  /** Interleaved bins (re, im, re, im, …) from DC to half the sample rate: `size` + 2 numbers. */
  binsOf(samples: ArrayLike<number>): Samples;
  /** Circular convolution with the real filter that has these bins. It reads the first `size` + 2. */
  filter(bins: Samples): (samples: ArrayLike<number>) => Samples;
}
