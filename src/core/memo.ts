/** The map's value for the key, made on first use. */
export function remember<Key, Value>(map: Map<Key, Value>, key: Key, make: () => Value): Value {
  if (!map.has(key)) map.set(key, make());
  return map.get(key) as Value;
}

export function once<Value>(make: () => Value): () => Value {
  const made = new Map<null, Value>();
  return () => remember(made, null, make);
}
