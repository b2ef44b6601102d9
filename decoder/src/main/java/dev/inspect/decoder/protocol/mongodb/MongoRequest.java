package dev.inspect.decoder.protocol.mongodb;

import dev.inspect.decoder.message.parse.ChargedCache;
import dev.inspect.decoder.message.parse.Request;
import dev.inspect.decoder.record.Field;

/** A command that awaits its reply. */
final class MongoRequest extends Request {
  final String command;
  final String collection;
  private final boolean patient;

  MongoRequest(long time, String label, String command, String collection, boolean patient) {
    super(time, label);
    this.command = command;
    this.collection = collection;
    this.patient = patient;
  }

  @Override
  public boolean patient() {
    return patient;
  }

  @Override
  public boolean identifiedBy(Field field) {
    return field == MongoFields.DOCUMENT;
  }

  @Override
  protected long cost() {
    return ChargedCache.cost(label()) + ChargedCache.cost(command) + ChargedCache.cost(collection);
  }
}
