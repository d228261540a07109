package dev.gatehouse.config.idp;

import dev.gatehouse.config.keys.Secrets;
import java.util.Base64;

/**
 * A file of SAML metadata, as it was when the configuration was read. Its bytes are in Base64, so
 * that equal files are equal.
 */
public record MetadataFile(String name, String base64) {
  public byte[] bytes() {
    return Base64.getDecoder().decode(base64);
  }

  @Override
  public String toString() {
    return Secrets.digest(base64);
  }
}
