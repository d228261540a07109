package dev.gatehouse.config.idp;

import dev.gatehouse.config.values.Field;
import dev.gatehouse.policy.decision.Rules;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An entry of {@code idp.saml-clients}.
 *
 * @param nameId null to go by its metadata
 * @param forceNameId whether what a request asks for is ignored
 * @param rules they have one subcomponent, with its {@code allow} and {@code mfa}
 */
public record SamlClient(
    MetadataFile metadata,
    @Nullable NameFormat nameId,
    boolean forceNameId,
    Protection protection,
    boolean signedRequests,
    boolean allowsSha1,
    Map<String, Field> attributes,
    Rules rules) {
  /** How its assertions are protected. */
  public record Protection(
      boolean signResponse, boolean signAssertion, boolean encrypt, boolean oneTimeUse) {}
}
