package dev.inspect.decoder.protocol.mongodb;

import dev.inspect.decoder.message.parse.ByteReader;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Payload;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What follows a header, whatever the opcode, as a main document and named runs of others. */
final class MongoBody {
  private static final int CHECKSUM = 1;
  private static final int MORE_TO_COME = 2;

  /** Of an OP_QUERY, and of an OP_REPLY. */
  private static final int AWAIT_DATA = 32;

  private static final int EXHAUST = 64;
  private static final int CURSOR_NOT_FOUND = 1;
  private static final int QUERY_FAILURE = 2;
  private static final int MAX_SEQUENCES = 16;

  /** Documents that lie end to end. */
  record Sequence(String name, Payload documents) {}

  final List<Sequence> sequences = new ArrayList<>(0);
  @Nullable Payload main;

  /** These are known only of the old opcodes; a command has them in its document. */
  String command = "";

  String database = "";
  String collection = "";
  long returned = -1;
  boolean cursorNotFound;

  /** Whether no reply is wanted, or of a reply, whether another follows unasked. */
  boolean moreToCome;

  boolean patient;

  /** {@code expectsCommand} says whether a reply's one document is a command's result. */
  MongoBody(int opcode, Payload body, boolean expectsCommand) throws Malformed {
    ByteReader in = new ByteReader(Mongodb.NAME, body);
    try {
      switch (opcode) {
        case MongoHeader.MSG -> message(in, body.whole());
        case MongoHeader.REPLY -> reply(in, expectsCommand);
        case MongoHeader.QUERY -> query(in);
        case MongoHeader.COMMAND, MongoHeader.COMMAND_REPLY ->
            internal(in, opcode == MongoHeader.COMMAND);
        default -> old(opcode, in);
      }
    } catch (Malformed e) {
      if (body.whole()) {
        throw e;
      }
      // Its flags may be among what is lacking.
      patient = true;
    }
  }

  /** Takes so many bytes, or if the message is cut, as many as there are. */
  private static Payload part(ByteReader in, long length, boolean whole) throws Malformed {
    int at = in.skip(whole ? length : Math.min(length, in.remaining()));
    return new Payload(in.data(), at, in.position() - at, length, 0);
  }

  private static Payload document(ByteReader in, boolean whole) throws Malformed {
    if (in.remaining() < 4 || MongoHeader.int32(in.data(), in.position()) < 5) {
      throw new Malformed(Mongodb.NAME, "not a document");
    }
    return part(in, MongoHeader.int32(in.data(), in.position()), whole);
  }

  private void rest(String name, ByteReader in) throws Malformed {
    if (in.hasRemaining() && sequences.size() < MAX_SEQUENCES) {
      sequences.add(new Sequence(name, part(in, in.remaining(), true)));
    }
  }

  private void message(ByteReader in, boolean whole) throws Malformed {
    long flags = in.little(4);
    moreToCome = (flags & MORE_TO_COME) != 0;
    while (in.remaining() > ((flags & CHECKSUM) != 0 && whole ? 4 : 0)) {
      int kind = in.u8();
      if (kind == 0) {
        main = document(in, whole);
      } else {
        ByteReader section = new ByteReader(Mongodb.NAME, part(in, in.little(4) - 4, whole));
        if (kind == 1) {
          rest(section.terminated(), section);
        }
      }
    }
  }

  private void reply(ByteReader in, boolean expectsCommand) throws Malformed {
    long flags = in.little(4);
    in.skip(12);
    long count = in.little(4);
    cursorNotFound = (flags & CURSOR_NOT_FOUND) != 0;
    if (count == 1 && (expectsCommand || (flags & QUERY_FAILURE) != 0)) {
      main = document(in, false);
    } else {
      returned = count;
      rest("documents", in);
    }
  }

  private void namespace(ByteReader in) {
    String name = in.terminated();
    int dot = name.indexOf('.');
    database = dot < 0 ? name : name.substring(0, dot);
    collection = dot < 0 ? "" : name.substring(dot + 1);
  }

  private void query(ByteReader in) throws Malformed {
    patient = (in.little(4) & (AWAIT_DATA | EXHAUST)) != 0;
    namespace(in);
    command = collection.equals("$cmd") ? "" : "query";
    collection = command.isEmpty() ? "" : collection;
    in.skip(8);
    main = document(in, false);
    rest("fields", in);
  }

  /** The servers of 3.2 and 3.4 and their shell spoke this among themselves. */
  private void internal(ByteReader in, boolean asks) throws Malformed {
    if (asks) {
      database = in.terminated();
      in.terminated();
    }
    main = document(in, false);
  }

  private void old(int opcode, ByteReader in) throws Malformed {
    moreToCome = opcode != MongoHeader.GET_MORE;
    command =
        switch (opcode) {
          case MongoHeader.UPDATE -> "update";
          case MongoHeader.INSERT -> "insert";
          case MongoHeader.DELETE -> "delete";
          case MongoHeader.GET_MORE -> "getMore";
          default -> "killCursors";
        };
    if (opcode != MongoHeader.KILL_CURSORS) {
      in.skip(4);
      namespace(in);
      // The cursor may be one that waits for data.
      patient = opcode == MongoHeader.GET_MORE;
      in.skip(patient ? in.remaining() : opcode == MongoHeader.INSERT ? 0 : 4);
      rest("documents", in);
    }
  }
}
