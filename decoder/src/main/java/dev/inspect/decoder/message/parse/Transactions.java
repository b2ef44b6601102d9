package dev.inspect.decoder.message.parse;

/**
 * Pairs requests and replies by a key that is not used twice, where either may be sent again. A
 * repeat that comes just after the reply belongs to no call.
 */
public final class Transactions {
  /** What this holds with no request waiting, for its owner to charge. */
  public static final int COST = 208;

  private final Requests<Request> waiting;
  private final int[] answered = new int[8];
  private int next;

  public Transactions(Account account) {
    waiting = new Requests<>(account);
  }

  /** Unless the request makes a {@code call}, it only gives its reply a latency. */
  public void ask(String key, Request request, Message message, boolean call) {
    Request earlier = waiting.get(key);
    if (earlier != null) {
      message.belongsTo(earlier, call ? Role.RETRY : Role.NONE);
    } else if (!justAnswered(key)) {
      waiting.put(key, request);
      message.belongsTo(request, call ? Role.REQUEST : Role.NONE);
    }
  }

  /** Takes a sign that a request has arrived. */
  public void acknowledge(String key, Message message) {
    message.answers(waiting.get(key), Role.INTERIM);
  }

  public void answer(String key, Message message) {
    Request request = waiting.take(key);
    if (request != null || !justAnswered(key)) {
      message.answers(request);
      answered[next] = key.hashCode();
      next = (next + 1) % answered.length;
    }
  }

  private boolean justAnswered(String key) {
    for (int hash : answered) {
      if (hash == key.hashCode()) {
        return true;
      }
    }
    return false;
  }
}
