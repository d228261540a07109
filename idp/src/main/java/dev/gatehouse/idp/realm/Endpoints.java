package dev.gatehouse.idp.realm;

import com.google.common.collect.ImmutableSet;
import jakarta.servlet.http.HttpServletRequest;

/** The provider's paths, below the issuer's. */
public final class Endpoints {
  public static final String DISCOVERY = "/.well-known/openid-configuration";
  public static final String JWKS = "/.well-known/jwks.json";
  public static final String AUTHORIZE = "/v2/ui/authorize";
  public static final String SIGN_IN = "/v2/ui/login";
  public static final String LOGOUT = "/v2/ui/logout";
  public static final String TOKEN = "/v2/token";
  public static final String USERINFO = "/v2/userinfo";

  /** All that is served. Whatever else the library offers stays out of reach. */
  public static final ImmutableSet<String> ALL =
      ImmutableSet.of(DISCOVERY, JWKS, AUTHORIZE, SIGN_IN, LOGOUT, TOKEN, USERINFO);

  private Endpoints() {}

  /** The endpoint that a request names, exactly as it was spelt. */
  public static String of(HttpServletRequest request) {
    return request.getRequestURI().substring(request.getContextPath().length());
  }
}
