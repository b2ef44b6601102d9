package dev.inspect.capture.linux.ebpf;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;

/**
 * Writes eBPF instructions (RFC 9669) for a little-endian machine: {@code | opcode 1 | source and
 * target 1 | offset 2 | constant 4 |}. A call takes R1 to R5, spoils them, and answers in R0.
 */
public final class Assembler {
  /** A register, and its number. */
  public enum Register {
    R0(0),
    R1(1),
    R2(2),
    R3(3),
    R4(4),
    R6(6),
    R7(7),
    R8(8),
    R9(9),
    FRAME(10);

    private final int number;

    Register(int number) {
      this.number = number;
    }
  }

  /** The width of a load or a store. */
  public enum Width {
    U8(0x10, 1),
    U16(0x08, 2),
    U32(0x00, 4),
    U64(0x18, 8);

    private final int code;
    public final int bytes;

    Width(int code, int bytes) {
      this.code = code;
      this.bytes = bytes;
    }
  }

  /** The condition of a jump; numbers are unsigned. */
  public enum Condition {
    EQUAL(0x10),
    ABOVE(0x20),
    UNEQUAL(0x50),
    BELOW(0xa0);

    private final int code;

    Condition(int code) {
      this.code = code;
    }
  }

  /** The kernel's functions that we call, by their numbers in linux/bpf.h. */
  public enum Helper {
    MAP_LOOKUP_ELEM(1),
    MAP_UPDATE_ELEM(2),
    KTIME_GET_NS(5),
    SKB_LOAD_BYTES(26),
    GET_CURRENT_TASK(35),
    GET_SOCKET_COOKIE(46),
    SK_FULLSOCK(95),
    PROBE_READ_KERNEL(113),
    PROBE_READ_USER_STR(114),
    RINGBUF_OUTPUT(130);

    private final int number;

    Helper(int number) {
      this.number = number;
    }
  }

  /** A place further on, to jump to. No jump goes back, so every program ends. */
  public static final class Label {
    private final List<Integer> jumps = new ArrayList<>();
  }

  private static final int SIZE = 8;
  private static final int MAX_INSTRUCTIONS = 4096;
  private static final int LOAD_WIDE = 0x18;
  private static final int LOAD = 0x61;
  private static final int STORE_CONSTANT = 0x62;
  private static final int STORE = 0x63;
  private static final int ATOMIC_ADD = 0xc3;
  private static final int ADD = 0x07;
  private static final int SUBTRACT = 0x17;
  private static final int MULTIPLY = 0x27;
  private static final int MOVE = 0xb7;
  private static final int JUMP = 0x05;
  private static final int JUMP_32 = 0x06;
  private static final int CALL = 0x85;
  private static final int EXIT = 0x95;
  private static final int BY_REGISTER = 0x08;

  private final ByteBuffer code =
      ByteBuffer.allocate(SIZE * MAX_INSTRUCTIONS).order(ByteOrder.LITTLE_ENDIAN);

  private Assembler put(int opcode, Register target, Register source, int offset, int constant) {
    code.put((byte) opcode).put((byte) (source.number << 4 | target.number));
    code.putShort((short) offset).putInt(constant);
    return this;
  }

  private Assembler put(int opcode, Register target, int offset, int constant) {
    return put(opcode, target, Register.R0, offset, constant);
  }

  public Assembler move(Register target, int constant) {
    return put(MOVE, target, 0, constant);
  }

  public Assembler move(Register target, Register source) {
    return put(MOVE | BY_REGISTER, target, source, 0, 0);
  }

  /** Points a register at a map, given its descriptor. */
  public Assembler moveMap(Register target, int map) {
    // It takes two slots, and a source of 1 says that the constant is a descriptor.
    return put(LOAD_WIDE, target, Register.R1, 0, map).put(0, Register.R0, 0, 0);
  }

  /** Sets {@code target} to {@code base + offset}. */
  public Assembler address(Register target, Register base, int offset) {
    return move(target, base).put(ADD, target, 0, offset);
  }

  public Assembler add(Register target, int constant) {
    return put(ADD, target, 0, constant);
  }

  public Assembler add(Register target, Register source) {
    return put(ADD | BY_REGISTER, target, source, 0, 0);
  }

  public Assembler subtract(Register target, Register source) {
    return put(SUBTRACT | BY_REGISTER, target, source, 0, 0);
  }

  public Assembler multiply(Register target, int constant) {
    return put(MULTIPLY, target, 0, constant);
  }

  public Assembler load(Width width, Register target, Register base, int offset) {
    return put(LOAD | width.code, target, base, offset, 0);
  }

  public Assembler store(Width width, Register base, int offset, Register source) {
    return put(STORE | width.code, base, source, offset, 0);
  }

  public Assembler store(Width width, Register base, int offset, int constant) {
    return put(STORE_CONSTANT | width.code, base, offset, constant);
  }

  /** Adds to the 64 bits at {@code base}, atomically. */
  public Assembler addAtomically(Register base, Register source) {
    return put(ATOMIC_ADD | Width.U64.code, base, source, 0, 0);
  }

  public Assembler call(Helper helper) {
    return put(CALL, Register.R0, 0, helper.number);
  }

  /**
   * Follows a chain of the kernel's pointers from {@code base}, and loads the last field. What
   * cannot be read gives 0. It uses the frame's top 8 bytes, and spoils R0 to R5 as a call does.
   */
  public Assembler follow(Width width, Register target, Register base, int... offsets) {
    for (int i = 0; i < offsets.length; i++) {
      Width step = i == offsets.length - 1 ? width : Width.U64;
      address(Register.R3, i == 0 ? base : target, offsets[i]);
      address(Register.R1, Register.FRAME, -8).move(Register.R2, step.bytes);
      call(Helper.PROBE_READ_KERNEL).load(step, target, Register.FRAME, -8);
    }
    return this;
  }

  public Assembler jump(Label label) {
    label.jumps.add(code.position());
    return put(JUMP, Register.R0, 0, 0);
  }

  public Assembler jumpIf(Register left, Condition condition, int right, Label label) {
    label.jumps.add(code.position());
    return put(JUMP | condition.code, left, 0, right);
  }

  public Assembler jumpIf(Register left, Condition condition, Register right, Label label) {
    label.jumps.add(code.position());
    return put(JUMP | condition.code | BY_REGISTER, left, right, 0, 0);
  }

  /** Compares the low 32 bits alone, so that a constant's top bit is not taken for a sign. */
  public Assembler jumpIf32(Register left, Condition condition, int right, Label label) {
    label.jumps.add(code.position());
    return put(JUMP_32 | condition.code, left, 0, right);
  }

  /** Makes the jumps to a label land here. */
  public Assembler place(Label label) {
    for (int at : label.jumps) {
      code.putShort(at + 2, (short) ((code.position() - at) / SIZE - 1));
    }
    return this;
  }

  /** Ends the program with its only exit, whose verdict is "allow": no hook of ours can refuse. */
  byte[] finish() {
    move(Register.R0, 1).put(EXIT, Register.R0, 0, 0);
    byte[] bytes = new byte[code.position()];
    code.get(0, bytes);
    return bytes;
  }
}
