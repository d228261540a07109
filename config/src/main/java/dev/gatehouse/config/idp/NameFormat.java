package dev.gatehouse.config.idp;

import java.util.Optional;
import java.util.stream.Stream;

/** What a SAML application gets as the NameID. */
public enum NameFormat {
  PERSISTENT("2.0:nameid-format:persistent"),
  TRANSIENT("2.0:nameid-format:transient"),
  EMAIL("1.1:nameid-format:emailAddress"),
  USERNAME("1.1:nameid-format:unspecified");

  private final String uri;

  NameFormat(String end) {
    this.uri = "urn:oasis:names:tc:SAML:" + end;
  }

  public String uri() {
    return uri;
  }

  public static Optional<NameFormat> withUri(String uri) {
    return Stream.of(values()).filter(format -> format.uri.equals(uri)).findFirst();
  }
}
