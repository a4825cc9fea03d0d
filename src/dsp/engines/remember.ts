/** `make`, with the results for the last `count` different arguments kept. They are told apart as JSON. */
export function remembered<Arguments extends unknown[], Result>(
  count: number,
  make: (...given: Arguments) => Result,
): (...given: Arguments) => Result {
  const kept = new Map<string, Result>();
  return (...given) => {
    const key = JSON.stringify(given);
    const result = kept.get(key) ?? make(...given);
    kept.delete(key);
    kept.set(key, result);
    if (kept.size > count) kept.delete([...kept.keys()][0]);
    return result;
  };
}

/** Keeps what was made of an object for as long as that lives. It must not change meanwhile. */
export function rememberedFor<Key extends object, Result>(make: (key: Key) => Result): (key: Key) => Result {
  const kept = new WeakMap<Key, Result>();
  return (key) => kept.get(key) ?? kept.set(key, make(key)).get(key)!;
}
