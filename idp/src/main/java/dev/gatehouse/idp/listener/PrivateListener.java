package dev.gatehouse.idp.listener;

import com.google.common.base.Throwables;
import dev.gatehouse.config.problems.FileErrors;
import dev.gatehouse.config.problems.StartupException;
import dev.gatehouse.config.values.Origin;
import jakarta.servlet.Filter;
import jakarta.servlet.http.HttpServlet;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.catalina.LifecycleException;
import org.apache.catalina.connector.Connector;
import org.apache.catalina.core.StandardContext;
import org.apache.catalina.startup.Tomcat;
import org.apache.catalina.valves.ErrorReportValve;
import org.apache.tomcat.util.modeler.Registry;
import org.slf4j.LoggerFactory;
import org.springframework.util.FileSystemUtils;

/** An embedded Tomcat on a free loopback port. */
public final class PrivateListener implements AutoCloseable {
  private static final int THREADS = 48;
  private static final int MAX_HEAD_BYTES = 128 * 1024;

  private final Tomcat tomcat = new Tomcat();
  private final Connector connector = new Connector();
  private final Path scratch;

  /** Serves {@code contextPath} through {@code filters}, of which the last must answer. */
  public PrivateListener(String contextPath, List<Filter> filters) {
    try {
      scratch = Files.createTempDirectory("gatehouse-idp");
    } catch (IOException e) {
      throw new StartupException(
          "cannot create a temporary directory: "
              + FileErrors.describe(e)
              + "; point java.io.tmpdir at a writable one",
          e);
    }
    Registry.disableRegistry();
    tomcat.setBaseDir(scratch.toString());
    connector.setPort(0);
    connector.setProperty("address", "127.0.0.1");
    connector.setProperty("maxThreads", Integer.toString(THREADS));
    connector.setProperty("minSpareThreads", "2");
    connector.setProperty("maxHttpHeaderSize", Integer.toString(MAX_HEAD_BYTES));
    connector.setProperty("connectionTimeout", "10000");
    connector.setProperty("keepAliveTimeout", "120000");
    connector.setMaxPostSize(256 * 1024);
    tomcat.setConnector(connector);

    ErrorReportValve errors = new ErrorReportValve();
    errors.setShowReport(false);
    errors.setShowServerInfo(false);
    tomcat.getHost().getPipeline().addValve(errors);

    StandardContext context = (StandardContext) tomcat.addContext(contextPath, null);
    context.setRequestCharacterEncoding("UTF-8");
    context.setClearReferencesRmiTargets(false);
    context.setClearReferencesThreadLocals(false);
    context.addServletContainerInitializer(
        (classes, servletContext) -> {
          filters.forEach(
              filter ->
                  servletContext
                      .addFilter(filter.getClass().getName(), filter)
                      .addMappingForUrlPatterns(null, true, "/*"));
          // Tomcat runs filters only on the way to a servlet.
          servletContext.addServlet("unreached", new HttpServlet() {}).addMapping("/");
        },
        null);
    try {
      tomcat.start();
    } catch (LifecycleException e) {
      throw new StartupException(
          "cannot start the embedded provider: " + Throwables.getRootCause(e).getMessage(), e);
    }
  }

  public Origin address() {
    return new Origin(false, "127.0.0.1", connector.getLocalPort());
  }

  @Override
  public void close() {
    try {
      tomcat.stop();
      tomcat.destroy();
      FileSystemUtils.deleteRecursively(scratch);
    } catch (LifecycleException | IOException e) {
      LoggerFactory.getLogger(PrivateListener.class)
          .warn("the embedded provider did not stop cleanly: {}", e.toString());
    }
  }
}
