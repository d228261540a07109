package dev.gatehouse.config.cluster;

import org.jspecify.annotations.Nullable;

/**
 * The PostgreSQL database that takes the embedded store's place.
 *
 * @param address host, port, name and options, without credentials
 * @param secret protects the key with which stored secrets are encrypted
 * @param previousSecret the one to move away from, or null
 */
public record Database(
    String address, String user, String password, String secret, @Nullable String previousSecret) {

  @Override
  public String toString() {
    return "postgresql://" + address.replaceFirst("\\?.*", "");
  }
}
