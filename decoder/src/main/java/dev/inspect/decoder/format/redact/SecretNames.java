package dev.inspect.decoder.format.redact;

import java.util.Set;

/** Tells whether the name of a header, a parameter or a key suggests that its value is a secret. */
final class SecretNames {
  /** These count at the end of a name, so that "max_tokens" and "token_type" do not. */
  private static final String[] ENDINGS = {
    "token", "apikey", "accesskey", "privatekey", "signingkey", "encryptionkey", "subscriptionkey",
    "authkey", "accountkey", "masterkey", "licensekey", "credential", "credentials", "signature",
    "sessionid", "sessionkey", "sessid", "authorization", "cookie", "assertion", "samlresponse",
    "codeverifier", "cardnumber"
  };

  private static final String[] PARTS = {"password", "passwd", "passphrase", "secret"};

  /** These count as the last word of a name, so that "bypass" and "compass" do not. */
  private static final Set<String> WORDS =
      Set.of(
          "pass", "pwd", "auth", "sig", "session", "sid", "otp", "pin", "cvv", "cvc", "csrf",
          "xsrf", "jwt");

  /** OAuth and many APIs use these in a query. Anywhere else they are ordinary. */
  private static final Set<String> IN_QUERIES = Set.of("key", "code");

  private SecretNames() {}

  /** Ignores case and punctuation. A word starts after punctuation, or at a capital. */
  static boolean matches(String text, int at, int end, boolean inQuery) {
    StringBuilder letters = new StringBuilder(end - at);
    int word = 0;
    char before = '_';
    for (int i = at; i < end; i++) {
      char c = text.charAt(i);
      if (c == '%' && i + 2 < end) {
        i += 2;
      } else if (Character.isLetter(c)) {
        boolean starts =
            !Character.isLetter(before)
                || (Character.isUpperCase(c) && Character.isLowerCase(before));
        word = starts ? letters.length() : word;
        letters.append(Character.toLowerCase(c));
      }
      before = c;
    }
    String name = letters.toString();
    for (String ending : ENDINGS) {
      if (name.endsWith(ending)) {
        return true;
      }
    }
    for (String part : PARTS) {
      if (name.contains(part)) {
        return true;
      }
    }
    return WORDS.contains(name.substring(word)) || (inQuery && IN_QUERIES.contains(name));
  }
}
