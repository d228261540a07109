"""The servers of one run: the peers, and Gatehouse as its image runs it."""
import contextlib
import html
import http.cookiejar
import json
import re
import secrets
import string
import subprocess
import sys
import urllib.parse
import urllib.request
from pathlib import Path

import policies
from measuring import HERE, LOAD_CORE, PROXY_CORE, accepts, free_ports, program, server

APACHE_MODULES = Path("/usr/lib/apache2/modules")
NGINX_MODSECURITY = Path("/usr/lib/nginx/modules/ngx_http_modsecurity_module.so")
BODY = "x" * 1024
PROXY_PASS = 'proxy_pass http://backend; proxy_http_version 1.1; proxy_set_header Connection "";'


class Template(string.Template):
    delimiter = "@"


def get(url):
    return urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url, timeout=30).read().decode()


def is_ready(management_port):
    with contextlib.suppress(OSError):
        return get(f"http://127.0.0.1:{management_port}/readyz") == "ready\n"


class Stage(contextlib.ExitStack):
    """Each method that starts a server returns its process id and its port. All end with the stage."""

    def open(self, directory, image):
        self.directory, self.image = directory, image or directory / "image"
        self.password = secrets.token_hex(16)
        launcher = HERE.parent / "bin/gatehouse"
        hashed = subprocess.run([launcher, "hash-password"], input=self.password, stdout=subprocess.PIPE, text=True, check=True)
        if not self.image.exists():
            subprocess.run([HERE.parent / "docker/assemble", self.image], check=True)
            subprocess.run([HERE.parent / "docker/train", self.image, *map(str, free_ports(2))], check=True)
        self.backend_port, self.apache_port, self.provider_port = free_ports(3)
        self.values = dict(directory=directory, modules=APACHE_MODULES, password=self.password, hash=hashed.stdout.strip(),
                           backend_port=self.backend_port, apache_port=self.apache_port, module="",
                           base_rules=HERE.parent / "gateway/src/main/resources/dev/gatehouse/gateway/guard/waf")
        self.nginx("backend", f'return 200 "{BODY}";', LOAD_CORE, self.backend_port)
        self.start("provider", LOAD_CORE, [program("node"), HERE / "provider.js", "serve", self.provider_port],
                   lambda: accepts(self.provider_port))
        return self

    def start(self, name, cores, command, ready):
        return self.enter_context(server(cores, command, ready, self.directory / f"{name}.log"))

    def write(self, name, text):
        (self.directory / name).write_text(text)
        return self.directory / name

    def fill(self, name, template, **more):
        return self.write(f"{name}.conf", Template((HERE / template).read_text()).substitute(self.values, name=name, **more))

    def nginx(self, name, action, core=PROXY_CORE, port=None, **more):
        port = port or free_ports(1)[0]
        file = self.fill(name, "nginx.conf", port=port, action=action, **more)
        return self.start(name, core, [program("nginx"), "-p", self.directory, "-e", "stderr", "-c", file], lambda: accepts(port)), port

    def apache(self, gatehouse_port):
        file = self.fill("apache", "apache.conf", gatehouse_port=gatehouse_port)
        command = [program("apache2"), "-DFOREGROUND", "-f", file]
        return self.start("apache", PROXY_CORE, command, lambda: accepts(self.apache_port)), self.apache_port

    def gatehouse(self, name, file, management_port, cores):
        command = ["env", f"GATEHOUSE_DATA_DIR={self.directory / name}", self.image / "bin/gatehouse", "serve", "-c", file]
        return self.start(name, cores, command, lambda: is_ready(management_port))

    def embedded(self, name, host="127.0.0.1", waf="", cores=PROXY_CORE):
        port, management_port = free_ports(2)
        file = self.fill(name, "gatehouse.yaml", host=host, port=port, management_port=management_port, waf=waf)
        return self.gatehouse(name, file, management_port, cores), port

    def external(self, name, rules, cores=PROXY_CORE):
        port, management_port = free_ports(2)
        settings = policies.configuration(rules, port, management_port, self.backend_port, self.provider_port)
        return self.gatehouse(name, self.write(f"{name}.yaml", json.dumps(settings, indent=1)), management_port, cores), port

    def sessions(self, url, count):
        """Signs people in at the external provider, and returns their cookies."""
        return subprocess.run(["taskset", "-c", str(LOAD_CORE), program("node"), HERE / "provider.js", "sign-in", url, str(count)],
                              check=True, stdout=subprocess.PIPE, text=True).stdout.split()

    def sign_in(self, url, cookie_name):
        """Signs in through the embedded provider's form, and returns the session cookie."""
        jar = http.cookiejar.CookieJar()
        browser = urllib.request.build_opener(urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor(jar))
        browser.addheaders = [("Accept", "text/html")]
        page = browser.open(url, timeout=30).read().decode()
        action, token = (html.unescape(re.search(field, page)[1]) for field in ('action="(.*?)"', '"_csrf" value="(.*?)"'))
        form = urllib.parse.urlencode({"username": "alice", "password": self.password, "_csrf": token})
        if browser.open(action, form.encode(), timeout=30).read().decode() != BODY:
            sys.exit(f"bench: signing in to {url} did not lead to the backend")
        return "Cookie: " + "; ".join(f"{cookie.name}={cookie.value}" for cookie in jar if cookie_name in cookie.name)
