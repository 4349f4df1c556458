/** Each proxy appends the address that called it. Whatever stands before those, the client made up. */
export function clientAddress(
  peer: string | undefined,
  forwardedFor: string | undefined,
  proxies: number,
): string | undefined {
  if (!proxies || !forwardedFor) return peer;
  return forwardedFor.split(',').slice(-proxies)[0]!.trim();
}

export const isLoopback = (address: string): boolean => /^(::1$|(::ffff:)?127\.)/.test(address);
