package dev.gatehouse.config.decisionpoints;

import dev.gatehouse.config.applications.Application;
import dev.gatehouse.config.values.Field;
import java.time.Duration;

/**
 * What the applications that an EmpowerID server brings have in common.
 *
 * @param template all but their name, origin and pages
 * @param personId the id by which rights name a person
 * @param maxAge how long the last good pull stays in force
 */
public record PulledApplications(Application template, Field personId, Duration maxAge) {}
