/** The entry for `200`, else for `2xx`, else `default`, as OpenAPI and Fastify both look it up. */
export function forStatus<T>(entries: ReadonlyMap<string, T>, statusCode: number): T | undefined {
  const status = String(statusCode);
  return entries.get(status) ?? entries.get(`${status.charAt(0)}xx`) ?? entries.get('default');
}
