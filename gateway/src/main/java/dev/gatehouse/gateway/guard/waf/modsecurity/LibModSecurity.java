package dev.gatehouse.gateway.guard.waf.modsecurity;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.jna.Callback;
import com.sun.jna.Native;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Pointer;
import com.sun.jna.ptr.PointerByReference;
import dev.gatehouse.config.problems.StartupException;
import org.jspecify.annotations.Nullable;

/** The C interface of libmodsecurity 3. A size_t is a long, so it needs a 64-bit system. */
final class LibModSecurity {
  private static final String LIBRARY_PROPERTY = "gatehouse.libmodsecurity";

  private static boolean loaded;

  /** Hears of each rule that matches without ending the transaction. */
  public interface Log extends Callback {
    void invoke(@Nullable Pointer data, Pointer message);
  }

  private LibModSecurity() {}

  /** Throws {@link StartupException} if the library cannot be used. */
  static synchronized void load() {
    if (loaded) {
      return;
    }

    try {
      if (Native.SIZE_T_SIZE != Long.BYTES) {
        throw new StartupException("\"waf\" needs a 64-bit Java", null);
      }
    } catch (LinkageError e) {
      throw new StartupException(
          "\"waf\" cannot load JNA's native part; point -Djna.tmpdir at a directory where this user can write and run files",
          e);
    }
    try {
      Native.register(LibModSecurity.class, library());
      loaded = true;
    } catch (LinkageError e) {
      throw new StartupException(
          "\"waf\" needs libmodsecurity 3, and "
              + name()
              + " cannot be loaded; on Debian or Ubuntu run `apt-get install libmodsecurity3`, or name the file with -D"
              + LIBRARY_PROPERTY,
          e);
    }
  }

  private static String name() {
    return System.getProperty(LIBRARY_PROPERTY, "libmodsecurity.so.3");
  }

  static NativeLibrary library() {
    return NativeLibrary.getInstance(name());
  }

  /** A C string of chars that each stand for a byte. */
  static byte[] octets(String text) {
    return (text + '\0').getBytes(ISO_8859_1);
  }

  /** Reads a string that the library has allocated for us, and frees it. */
  static String take(@Nullable Pointer text) {
    if (text == null) {
      return "";
    }
    String copy = text.getString(0, UTF_8.name());
    Native.free(Pointer.nativeValue(text));
    return copy;
  }

  static native Pointer msc_init();

  static native void msc_set_log_cb(Pointer engine, Log log);

  static native Pointer msc_create_rules_set();

  static native int msc_rules_add(Pointer rules, byte[] text, PointerByReference error);

  static native int msc_rules_add_file(Pointer rules, byte[] file, PointerByReference error);

  static native int msc_rules_cleanup(Pointer rules);

  static native @Nullable Pointer msc_new_transaction_with_id(
      Pointer engine, Pointer rules, byte[] id, @Nullable Pointer logData);

  static native int msc_process_connection(
      Pointer transaction, byte[] client, int clientPort, byte[] server, int serverPort);

  static native int msc_process_uri(Pointer transaction, byte[] uri, byte[] method, byte[] version);

  static native int msc_add_request_header(Pointer transaction, byte[] name, byte[] value);

  static native int msc_process_request_headers(Pointer transaction);

  static native int msc_append_request_body(Pointer transaction, byte[] body, long size);

  static native int msc_process_request_body(Pointer transaction);

  static native int msc_add_response_header(Pointer transaction, byte[] name, byte[] value);

  static native int msc_process_response_headers(Pointer transaction, int status, byte[] protocol);

  static native int msc_append_response_body(Pointer transaction, byte[] body, long size);

  static native int msc_process_response_body(Pointer transaction);

  static native int msc_process_logging(Pointer transaction);

  static native int msc_intervention(Pointer transaction, Pointer intervention);

  static native void msc_transaction_cleanup(Pointer transaction);
}
