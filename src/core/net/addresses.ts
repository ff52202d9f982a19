import ipaddr from "ipaddr.js";

/**
 * Tells whether an IP address is on the open internet: not loopback, private, link-local, reserved or a tunnel to
 * those.
 */
export function isPublicIp(address: string): boolean {
  return ipaddr.isValid(address) && ipaddr.process(address).range() === "unicast";
}

export function isLoopbackHost(hostname: string): boolean {
  return hostname === "localhost" || hostname === "[::1]" || /^127(\.\d+){3}$/.test(hostname);
}

export function isInRange(address: string, range: string): boolean {
  if (!ipaddr.isValid(address) || !ipaddr.isValidCIDR(range)) return false;
  const [ip, parsed] = [ipaddr.parse(address), ipaddr.parseCIDR(range)];
  return ip.kind() === parsed[0].kind() && ip.match(parsed);
}
