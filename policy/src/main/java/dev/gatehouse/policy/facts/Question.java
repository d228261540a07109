package dev.gatehouse.policy.facts;

import java.util.Map;
import java.util.Set;

/**
 * What a remote decision point is asked: may this person do this?
 *
 * @param resource how the decision point knows the protected thing: for AuthZEN a subcomponent's
 *     path as written, for EmpowerID a page's GUID
 * @param path decoded, without parameters, in the letter case in which it was sent
 * @param params the value of each {@code {name}} segment
 */
public record Question(
    Person person,
    Set<String> roles,
    String application,
    String method,
    String resource,
    String path,
    Map<String, String> params) {}
