package dev.gatehouse.e2e.faults;

import dev.gatehouse.e2e.harness.Product;
import dev.gatehouse.gateway.testing.Reply;
import dev.gatehouse.gateway.testing.Visitor;
import java.io.IOException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** A gateway under test, with each person's cookie there. */
record Node(String name, Product product, Map<Who, String> cookies) {
  static final String SHOP = "http://shop.test";

  Node(String name, Product product) {
    this(name, product, new ConcurrentHashMap<>(Map.of(Who.NOBODY, "Cookie: a=b")));
  }

  /** False if the sign-in does not work now. */
  boolean signIn(Who who) throws IOException {
    Visitor visitor = product.visitor();
    Reply form = visitor.navigate(SHOP + "/.gatehouse/sign-in?rd=/open/welcome");
    if (form.status() != 200
        || !visitor
            .follow(visitor.submitPassword(form, who.login(), Product.PASSWORD), next -> false)
            .body()
            .equals("ok")) {
      return false;
    }
    String cookie =
        "Cookie: gatehouse_session=" + visitor.cookies("shop.test").get("gatehouse_session");
    if (!who.isSignedIn() && product.visitor().get(SHOP + "/logout", cookie).status() != 302) {
      return false;
    }
    cookies.put(who, cookie);
    return true;
  }

  Reply ask(Who who, String path) throws IOException {
    return product.visitor().get(SHOP + path, cookies.get(who), "X-Sender: " + who);
  }

  /** Whether everyone can sign in anew, and then gets just what they should. */
  boolean isWell() throws IOException {
    for (Who who : Who.values()) {
      if (who != Who.NOBODY && !signIn(who)) {
        return false;
      }
      for (String path : Who.PATHS) {
        if (ask(who, path).status() != who.status(path)) {
          return false;
        }
      }
    }
    return true;
  }
}
