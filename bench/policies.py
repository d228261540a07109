"""Configurations for an external provider, with any number of subcomponents."""

GRANT = {"roles": ["staff"], "when": "user.attributes.department == 'finance'"}
PATTERNS = [r"^/archive@/.*\.(csv|xlsx)$", r"export-@\b", r"/v\d+/thing@/(edit|remove)", r"report@-|ledger@-", r"^/zone@/(?!public)"]


def subcomponents(count):
    """One in twenty is a pattern, and at least one. Returns them, and a path for each of the others and for some patterns."""
    patterns = max(1, count // 20)
    rules, paths = [], []
    for number in range(count - patterns):
        base = f"/area{number % 100:03}/part{number:05}"
        matcher = [{"prefix": base}, {"exact": f"{base}/list"}, {"prefix": base + "/{id}"}][number % 3]
        rules.append({"name": f"s{number}", **matcher, "allow": GRANT})
        paths.append(f"{base}/export-{number % patterns // 5 * 5 + 1}" if number % 9 == 0 else f"{base}/list")
    for number in range(1, patterns + 1):
        rules.append({"name": f"p{number}", "pattern": PATTERNS[number % 5].replace("@", str(number)), "allow": GRANT})
    return rules, paths


def configuration(rules, port, management_port, backend_port, provider_port):
    """On the host localhost, the same rules also take access tokens. Below /remote they ask a decision point."""
    shop = {"name": "shop", "url": f"http://127.0.0.1:{port}", "upstream": f"http://127.0.0.1:{backend_port}", "subcomponents": rules}
    api = shop | {"name": "api", "url": f"http://localhost:{port}", "bearer": {"audience": "shop"},
                  "subcomponents": [*rules[:8], rules[-1], {"name": "remote", "prefix": "/remote", "allow": GRANT, "decision-point": "central"}]}
    return {"server": {"listen": f"127.0.0.1:{port}"}, "management": {"listen": f"127.0.0.1:{management_port}"},
            "applications": [shop, api], "roles": {"staff": {"groups": ["sales"]}},
            "sign-in": {"issuer": f"http://127.0.0.1:{provider_port}", "client-id": "gatehouse", "client-secret": "only-for-this-run",
                        "claims": {"attributes": {"department": "department"}}},
            "decision-points": {"central": {"authzen": {"url": f"http://127.0.0.1:{provider_port}"}}}}
