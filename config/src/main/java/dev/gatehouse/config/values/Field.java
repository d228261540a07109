package dev.gatehouse.config.values;

import static java.util.Objects.requireNonNullElse;

import com.google.common.base.Strings;
import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.policy.facts.ClaimPath;
import dev.gatehouse.policy.facts.Person;
import dev.gatehouse.policy.facts.Question;
import dev.gatehouse.policy.facts.UnknownFacts;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Names a value of a person or of a request, as {@code user.login} does.
 *
 * @param key the attribute's, claim's or parameter's name, or the fixed text; otherwise empty
 */
public record Field(Source source, String key) {
  public static final Field LOGIN = new Field(Source.LOGIN, "");
  public static final Field EMAIL = new Field(Source.EMAIL, "");
  public static final Field GROUPS = new Field(Source.GROUPS, "");
  public static final Field ROLES = new Field(Source.ROLES, "");
  public static final Field ALL_ATTRIBUTES = new Field(Source.ALL_ATTRIBUTES, "");
  public static final Field APPLICATION = new Field(Source.APPLICATION, "");
  public static final Field PATH = new Field(Source.PATH, "");
  public static final Field ALL_PARAMS = new Field(Source.ALL_PARAMS, "");

  private static final Pattern OF_PERSON =
      Pattern.compile("user\\.(?:(id|login|email|name|groups|roles)|(attributes|claims)\\.(.+))");
  private static final String PERSON_CHOICES =
      "user.login, user.id, user.email, user.name, user.groups, user.roles, user.attributes.NAME or user.claims.NAME";

  /** Where the value comes from. */
  public enum Source {
    ID,
    LOGIN,
    EMAIL,
    NAME,
    GROUPS,
    ROLES,
    ATTRIBUTES,
    CLAIMS,
    ALL_ATTRIBUTES,
    APPLICATION,
    METHOD,
    PATH,
    PARAM,
    ALL_PARAMS,
    TEXT
  }

  public static Field parseOfPerson(String text) throws InvalidRuleException {
    Matcher field = OF_PERSON.matcher(text);
    if (!field.matches()) {
      throw new InvalidRuleException("write " + PERSON_CHOICES);
    }
    return new Field(
        Source.valueOf(requireNonNullElse(field.group(1), field.group(2)).toUpperCase(Locale.ROOT)),
        requireNonNullElse(field.group(3), ""));
  }

  public static Field parse(String text) throws InvalidRuleException {
    return switch (text) {
      case "user.attributes" -> ALL_ATTRIBUTES;
      case "application" -> APPLICATION;
      case "request.method" -> new Field(Source.METHOD, "");
      case "request.path" -> PATH;
      case "params" -> ALL_PARAMS;
      default -> {
        if (text.matches("params\\.\\w+")) {
          yield new Field(Source.PARAM, text.substring("params.".length()));
        }
        if (!OF_PERSON.matcher(text).matches()) {
          throw new InvalidRuleException(
              "write {text: TEXT}, application, request.method, request.path, params, params.NAME, user.attributes, "
                  + PERSON_CHOICES);
        }
        yield parseOfPerson(text);
      }
    };
  }

  /** Null if the person has no such value. */
  public @Nullable Object of(Person person, Set<String> roles) {
    return switch (source) {
      case ID -> person.id();
      case LOGIN -> person.login();
      case EMAIL -> Strings.emptyToNull(person.email());
      case NAME -> Strings.emptyToNull(person.name());
      case GROUPS -> person.groups();
      case ROLES -> roles;
      case ATTRIBUTES -> person.attributes().get(key);
      case ALL_ATTRIBUTES -> person.attributes();
      case CLAIMS -> ClaimPath.find(person.claims(), key);
      case TEXT -> key;
      case APPLICATION, METHOD, PATH, PARAM, ALL_PARAMS -> null;
    };
  }

  /** Whether all or part of its value could not be found out. */
  public boolean isUnknownOf(Person person) {
    UnknownFacts unknown = person.unknown();
    return switch (source) {
      case EMAIL -> unknown.has(UnknownFacts.EMAIL);
      case NAME -> unknown.has(UnknownFacts.NAME);
      case GROUPS -> unknown.has(UnknownFacts.GROUPS);
      case ATTRIBUTES -> unknown.has(UnknownFacts.ATTRIBUTE + key);
      case ALL_ATTRIBUTES -> unknown.hasAny(UnknownFacts.ATTRIBUTE, any -> true);
      case CLAIMS -> unknown.hasAny(UnknownFacts.CLAIM, path -> ClaimPath.overlap(path, key));
      default -> false;
    };
  }

  public @Nullable Object of(Question question) {
    return switch (source) {
      case APPLICATION -> question.application();
      case METHOD -> question.method();
      case PATH -> question.path();
      case PARAM -> question.params().get(key);
      case ALL_PARAMS -> question.params();
      default -> of(question.person(), question.roles());
    };
  }
}
