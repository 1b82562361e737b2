export const NOT_FOUND = 404;
export const CONFLICT = 409;

/** The result of a call to the engine, or nothing if it answers with one of these statuses. */
export async function tolerating<Result>(call: Promise<Result>, ...statuses: number[]): Promise<Result | undefined> {
  try {
    return await call;
  } catch (thrown) {
    if (statuses.includes((thrown as { statusCode?: number }).statusCode ?? 0)) return undefined;
    throw thrown;
  }
}
