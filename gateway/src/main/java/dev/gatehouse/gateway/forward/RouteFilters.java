package dev.gatehouse.gateway.forward;

import com.google.common.base.CharMatcher;
import dev.gatehouse.config.applications.routes.RouteFilter;
import dev.gatehouse.gateway.exchange.Refusal;
import dev.gatehouse.policy.match.StepBudget;
import dev.gatehouse.policy.path.Percent;
import io.netty.handler.codec.http.HttpHeaderNames;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.springframework.cloud.gateway.filter.GatewayFilter;
import org.springframework.cloud.gateway.filter.OrderedGatewayFilter;
import org.springframework.cloud.gateway.filter.factory.AbstractNameValueGatewayFilterFactory.NameValueConfig;
import org.springframework.cloud.gateway.filter.factory.AddRequestHeaderGatewayFilterFactory;
import org.springframework.cloud.gateway.filter.factory.AddRequestHeadersIfNotPresentGatewayFilterFactory;
import org.springframework.cloud.gateway.filter.factory.AddResponseHeaderGatewayFilterFactory;
import org.springframework.cloud.gateway.filter.factory.DedupeResponseHeaderGatewayFilterFactory;
import org.springframework.cloud.gateway.filter.factory.MapRequestHeaderGatewayFilterFactory;
import org.springframework.cloud.gateway.filter.factory.PrefixPathGatewayFilterFactory;
import org.springframework.cloud.gateway.filter.factory.PreserveHostHeaderGatewayFilterFactory;
import org.springframework.cloud.gateway.filter.factory.RedirectToGatewayFilterFactory;
import org.springframework.cloud.gateway.filter.factory.RemoveRequestHeaderGatewayFilterFactory;
import org.springframework.cloud.gateway.filter.factory.RemoveResponseHeaderGatewayFilterFactory;
import org.springframework.cloud.gateway.filter.factory.RewriteLocationResponseHeaderGatewayFilterFactory;
import org.springframework.cloud.gateway.filter.factory.RewritePathGatewayFilterFactory;
import org.springframework.cloud.gateway.filter.factory.RewriteResponseHeaderGatewayFilterFactory;
import org.springframework.cloud.gateway.filter.factory.SecureHeadersGatewayFilterFactory;
import org.springframework.cloud.gateway.filter.factory.SecureHeadersProperties;
import org.springframework.cloud.gateway.filter.factory.SetPathGatewayFilterFactory;
import org.springframework.cloud.gateway.filter.factory.SetRequestHeaderGatewayFilterFactory;
import org.springframework.cloud.gateway.filter.factory.SetRequestHostHeaderGatewayFilterFactory;
import org.springframework.cloud.gateway.filter.factory.SetResponseHeaderGatewayFilterFactory;
import org.springframework.cloud.gateway.filter.factory.StripPrefixGatewayFilterFactory;
import org.springframework.cloud.gateway.support.config.KeyValue;
import org.springframework.cloud.gateway.support.config.KeyValueConfig;

/** Builds Spring Cloud Gateway's filters directly, which bypasses its binder and so its SpEL. */
final class RouteFilters {
  private RouteFilters() {}

  static List<GatewayFilter> of(List<RouteFilter> filters) {
    return IntStream.range(0, filters.size())
        .<GatewayFilter>mapToObj(i -> new OrderedGatewayFilter(filter(filters.get(i)), i))
        .toList();
  }

  private static GatewayFilter filter(RouteFilter filter) {
    List<String> all = filter.arguments();
    String first = argument(all, 0);
    String second = argument(all, 1);
    String third = argument(all, 2);
    return switch (filter.kind()) {
      case ADD_REQUEST_HEADER ->
          new AddRequestHeaderGatewayFilterFactory().apply(nameValue(first, second));
      case ADD_REQUEST_HEADERS_IF_NOT_PRESENT -> addIfAbsent(all);
      case SET_REQUEST_HEADER ->
          new SetRequestHeaderGatewayFilterFactory().apply(nameValue(first, second));
      case REMOVE_REQUEST_HEADER ->
          new RemoveRequestHeaderGatewayFilterFactory().apply(config -> config.setName(first));
      case MAP_REQUEST_HEADER ->
          new MapRequestHeaderGatewayFilterFactory()
              .apply(config -> config.setFromHeader(first).setToHeader(second));
      case SET_REQUEST_HOST_HEADER ->
          new SetRequestHostHeaderGatewayFilterFactory().apply(config -> config.setHost(first));
      case PRESERVE_HOST_HEADER -> new PreserveHostHeaderGatewayFilterFactory().apply();
      case ADD_RESPONSE_HEADER ->
          new AddResponseHeaderGatewayFilterFactory().apply(nameValue(first, second));
      case SET_RESPONSE_HEADER ->
          new SetResponseHeaderGatewayFilterFactory().apply(nameValue(first, second));
      case REMOVE_RESPONSE_HEADER ->
          new RemoveResponseHeaderGatewayFilterFactory().apply(config -> config.setName(first));
      case REWRITE_RESPONSE_HEADER ->
          new RewriteResponseHeaderGatewayFilterFactory()
              .apply(config -> config.setRegexp(second).setReplacement(third).setName(first));
      case DEDUPE_RESPONSE_HEADER ->
          new DedupeResponseHeaderGatewayFilterFactory()
              .apply(
                  config ->
                      config
                          .setStrategy(
                              DedupeResponseHeaderGatewayFilterFactory.Strategy.valueOf(
                                  or(second, "RETAIN_FIRST")))
                          .setName(first));
      case REWRITE_LOCATION_RESPONSE_HEADER -> rewriteLocation(first, second, third);
      case SECURE_HEADERS ->
          new SecureHeadersGatewayFilterFactory(new SecureHeadersProperties()).apply(config -> {});
      case REDIRECT_TO -> redirect(first, second, third.equals("true"));
      case PREFIX_PATH ->
          new PrefixPathGatewayFilterFactory()
              .apply(config -> config.setPrefix(CharMatcher.is('/').trimTrailingFrom(first)));
      case STRIP_PREFIX ->
          new StripPrefixGatewayFilterFactory()
              .apply(config -> config.setParts(Integer.parseInt(first)));
      case SET_PATH -> new SetPathGatewayFilterFactory().apply(config -> config.setTemplate(first));
      case REWRITE_PATH -> rewritePath(first, second);
    };
  }

  private static String argument(List<String> arguments, int index) {
    return index < arguments.size() ? arguments.get(index) : "";
  }

  private static String or(String argument, String fallback) {
    return argument.isEmpty() ? fallback : argument;
  }

  private static NameValueConfig nameValue(String name, String value) {
    return new NameValueConfig().setName(name).setValue(value);
  }

  private static GatewayFilter addIfAbsent(List<String> pairs) {
    KeyValueConfig config = new KeyValueConfig();
    config.setKeyValues(
        pairs.stream()
            .map(pair -> pair.split(":", 2))
            .map(pair -> new KeyValue(pair[0], pair[1].strip()))
            .toArray(KeyValue[]::new));
    return new AddRequestHeadersIfNotPresentGatewayFilterFactory().apply(config);
  }

  private static GatewayFilter rewriteLocation(String versionMode, String name, String host) {
    return new RewriteLocationResponseHeaderGatewayFilterFactory()
        .apply(
            config -> {
              config
                  .setStripVersion(
                      RewriteLocationResponseHeaderGatewayFilterFactory.StripVersion.valueOf(
                          or(versionMode, "AS_IN_REQUEST")))
                  .setLocationHeaderName(or(name, "Location"));
              if (!host.isEmpty()) {
                config.setHostValue(host);
              }
            });
  }

  /** The library would decode the query and encode it again, so we append it ourselves. */
  private static GatewayFilter redirect(String status, String url, boolean keepQuery) {
    GatewayFilter redirect = new RedirectToGatewayFilterFactory().apply(status, url);
    return (web, chain) ->
        redirect
            .filter(web, chain)
            .doOnSuccess(
                done -> {
                  String query = BackendCall.of(web).exchange().canonical().target().query();
                  if (keepQuery && query != null) {
                    int end = url.contains("#") ? url.indexOf('#') : url.length();
                    BackendCall.of(web)
                        .responseHeaders()
                        .set(
                            HttpHeaderNames.LOCATION,
                            url.substring(0, end)
                                + (url.contains("?") ? "&" : "?")
                                + Percent.encodeOctets(query, "")
                                + url.substring(end));
                  }
                });
  }

  /** The library runs the expression without a limit, so it is first tried under one. */
  private static GatewayFilter rewritePath(String regexp, String replacement) {
    Pattern pattern = Pattern.compile(regexp);
    GatewayFilter rewrite =
        new RewritePathGatewayFilterFactory()
            .apply(config -> config.setRegexp(regexp).setReplacement(replacement));
    return (web, chain) -> {
      try {
        String rewritten =
            pattern
                .matcher(new StepBudget(web.getRequest().getURI().getRawPath()))
                .replaceAll(replacement.replace("$\\", "$"));
        FilterRequest.checkRewritten(or(rewritten, "/"));
      } catch (StepBudget.Spent | StackOverflowError e) {
        throw Refusal.BAD_REQUEST.because(
            "The path is too intricate for this route's RewritePath.");
      }
      return rewrite.filter(web, chain);
    };
  }
}
