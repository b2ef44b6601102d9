package dev.inspect.decoder.message.parse;

/** What a message is to its call. */
public enum Role {
  NONE,
  /** The request, or more of it. */
  REQUEST,
  /** The request again, for want of a reply. */
  RETRY,
  /** A sign that the request has arrived, such as HTTP's 100. */
  INTERIM,
  /** The start of the reply, or more of it. */
  PART,
  /** The reply, or its end. */
  REPLY,
  /** The end of a call that either side has broken off. */
  ABORT
}
