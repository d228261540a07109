/** SAML's flows: as a provider for applications, and as an application of upstream providers. */
@NullMarked
package dev.gatehouse.idp.saml;

import org.jspecify.annotations.NullMarked;
