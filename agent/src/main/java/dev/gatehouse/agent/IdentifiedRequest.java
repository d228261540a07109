package dev.gatehouse.agent;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import java.security.Principal;
import org.jspecify.annotations.Nullable;

/** A request with its caller, who is null for the anonymous. */
final class IdentifiedRequest extends HttpServletRequestWrapper {
  private final @Nullable Caller caller;

  IdentifiedRequest(HttpServletRequest request, @Nullable Caller caller) {
    super(request);
    this.caller = caller;
  }

  @Override
  public @Nullable String getRemoteUser() {
    return caller == null ? null : caller.login();
  }

  @Override
  public @Nullable Principal getUserPrincipal() {
    return caller;
  }

  @Override
  public @Nullable String getAuthType() {
    return caller == null ? null : "GATEHOUSE";
  }

  /** The Servlet specification gives one star to nobody, and two to everyone who has signed in. */
  @Override
  public boolean isUserInRole(@Nullable String role) {
    return caller != null
        && role != null
        && !role.equals("*")
        && (role.equals("**") || caller.roles().contains(role));
  }
}
