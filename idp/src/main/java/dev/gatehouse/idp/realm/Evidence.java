package dev.gatehouse.idp.realm;

import dev.gatehouse.config.Idp;
import java.time.Instant;
import java.util.List;

/**
 * How a person has proved who they are.
 *
 * @param stamp ties it to their password at the time
 * @param methods as in the claim {@code amr}
 * @param time when they last gave a factor
 */
public record Evidence(String subject, String stamp, List<String> methods, Instant time) {
  public static final String SINGLE_FACTOR_ACR = "single-factor";
  private static final String MFA = "mfa";

  public Evidence withSecondFactor(String method, Instant now) {
    return new Evidence(subject, stamp, List.of(methods.get(0), method, MFA), now);
  }

  public boolean hasSecondFactor() {
    return methods.contains(MFA);
  }

  public String acr() {
    return hasSecondFactor() ? Idp.MFA_ACR : SINGLE_FACTOR_ACR;
  }
}
