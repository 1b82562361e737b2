/** A Map or a WeakMap. */
interface Memory<Key, Value> {
  get(key: Key): Value | undefined;
  has(key: Key): boolean;
  set(key: Key, value: Value): unknown;
}

/** The map's value for the key, made on first use. */
export function remember<Key, Value>(map: Memory<Key, Value>, key: Key, make: () => Value): Value {
  const known = map.get(key);
  if (known !== undefined || map.has(key)) return known as Value;
  const made = make();
  map.set(key, made);
  return made;
}

export function once<Value>(make: () => Value): () => Value {
  const made = new Map<null, Value>();
  return () => remember(made, null, make);
}
