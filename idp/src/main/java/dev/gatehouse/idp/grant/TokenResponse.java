package dev.gatehouse.idp.grant;

import dev.gatehouse.idp.token.RefreshToken;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.security.oauth2.jwt.Jwt;

/** A token endpoint's answer. {@code more} holds further members, such as the ID token. */
record TokenResponse(Jwt access, @Nullable RefreshToken refresh, Map<String, Object> more) {}
