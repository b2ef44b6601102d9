package dev.inspect.decoder.flow;

/**
 * The other pair of endpoints that one direction of a flow shows, because of NAT.
 *
 * @param senderIsLower which end of {@code key} sends
 * @param standsForLower which end of the flow's own key that sender is
 */
record Translation(FlowKey key, boolean senderIsLower, boolean standsForLower) {
  /** Given whether an end is the lower in one of the two keys, says whether it is in the other. */
  boolean across(boolean lower) {
    return senderIsLower == (lower == standsForLower);
  }
}
