package dev.gatehouse.idp.core;

import dev.gatehouse.config.idp.Idp;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a person has proved who they are.
 *
 * @param stamp ties it to their password at the time
 * @param methods as in the claim {@code amr}
 * @param time when they last gave a factor
 * @param upstream the issuer of the outside provider that gave the first factor; null if none did,
 *     or that is not known
 */
public record SignInProof(
    String subject, String stamp, List<String> methods, Instant time, @Nullable String upstream) {
  /** The method of a sign-in at an outside provider. */
  public static final String FEDERATED = "fed";

  public static final String SINGLE_FACTOR_ACR = "single-factor";
  private static final String MFA = "mfa";

  public SignInProof withSecondFactor(String method, Instant now) {
    return new SignInProof(subject, stamp, List.of(methods.get(0), method, MFA), now, upstream);
  }

  public SignInProof withStamp(String other) {
    return new SignInProof(subject, other, methods, time, upstream);
  }

  public boolean hasSecondFactor() {
    return methods.contains(MFA);
  }

  public String acr() {
    return hasSecondFactor() ? Idp.MFA_ACR : SINGLE_FACTOR_ACR;
  }
}
