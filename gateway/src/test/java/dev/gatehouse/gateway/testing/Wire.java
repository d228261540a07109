package dev.gatehouse.gateway.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Socket;
import java.net.SocketException;

/** A raw connection, which sends and shows bytes exactly. Each char stands for one byte. */
public final class Wire implements AutoCloseable {
  private final Socket socket;
  private final InputStream in;

  public Wire(int port) throws IOException {
    this(new Socket(Loopback.ADDRESS, port));
  }

  public Wire(Socket socket) throws IOException {
    this.socket = socket;
    socket.setSoTimeout(30_000);
    socket.setTcpNoDelay(true);
    this.in = new BufferedInputStream(socket.getInputStream(), 65536);
  }

  /** Sends one request on a connection of its own. */
  public static Reply exchange(int port, String request) throws IOException {
    try (Wire wire = new Wire(port)) {
      return wire.send(request).reply(request.startsWith("HEAD"));
    }
  }

  public Wire send(String octets) throws IOException {
    out().write(octets.getBytes(ISO_8859_1));
    return this;
  }

  public Head head() throws IOException {
    return Head.read(in);
  }

  public Reply reply(boolean toHead) throws IOException {
    Head head = head();
    if (head == null) {
      throw new EOFException("closed without a reply");
    }
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    if (!toHead && !head.second().matches("1..|204|304")) {
      head.copyBody(in, body, true);
    }
    return new Reply(head, body.toByteArray());
  }

  public void copyBody(Head head, OutputStream to) throws IOException {
    head.copyBody(in, to, false);
  }

  public String line() throws IOException {
    return Head.line(in);
  }

  /** Reads to the end, and returns what still came. Fails if the peer keeps the connection open. */
  public String rest() throws IOException {
    ByteArrayOutputStream rest = new ByteArrayOutputStream();
    try {
      in.transferTo(rest);
    } catch (SocketException reset) {
      // A reset is a close too.
    }
    return rest.toString(ISO_8859_1);
  }

  public InputStream in() {
    return in;
  }

  public OutputStream out() throws IOException {
    return socket.getOutputStream();
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }
}
