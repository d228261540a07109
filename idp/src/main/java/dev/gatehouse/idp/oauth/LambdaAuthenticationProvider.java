package dev.gatehouse.idp.oauth;

import java.util.List;
import java.util.function.Function;
import org.springframework.security.authentication.AuthenticationProvider;
import org.springframework.security.core.Authentication;

/** A function in the place of one of the library's providers. */
record LambdaAuthenticationProvider<T extends Authentication>(
    Class<T> type, Function<T, Authentication> answer) implements AuthenticationProvider {

  @Override
  public Authentication authenticate(Authentication request) {
    return answer.apply(type.cast(request));
  }

  @Override
  public boolean supports(Class<?> candidate) {
    return type.isAssignableFrom(candidate);
  }

  void replace(List<AuthenticationProvider> providers) {
    providers.clear();
    providers.add(this);
  }
}
