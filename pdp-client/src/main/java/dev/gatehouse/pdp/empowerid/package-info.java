/** EmpowerID's reverse proxy protocol: its token, the pull of pages and rights, and live checks. */
@NullMarked
package dev.gatehouse.pdp.empowerid;

import org.jspecify.annotations.NullMarked;
