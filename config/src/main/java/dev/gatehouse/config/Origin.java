package dev.gatehouse.config;

/** A scheme, host and port. The host name is canonical, as in {@link Host}. */
public record Origin(boolean secure, String host, int port) {

  public String scheme() {
    return secure ? "https" : "http";
  }

  public boolean hasDefaultPort() {
    return port == (secure ? 443 : 80);
  }

  /** The host, with the port unless it is the scheme's default. */
  public String authority() {
    return hasDefaultPort() ? host : host + ":" + port;
  }

  @Override
  public String toString() {
    return scheme() + "://" + authority();
  }
}
