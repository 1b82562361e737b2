import type Docker from 'dockerode';
import type { Access } from '../../store/registry/credentials';

/** A registry's login, as an engine takes it for a pull. */
export function authConfig(serveraddress: string, access: Access): Docker.AuthConfig {
  const { username, password, identityToken: identitytoken, registryToken: registrytoken } = access;
  return { username, password, identitytoken, registrytoken, serveraddress };
}
