#!/usr/bin/env bash
# PyMongo on an unusual port: writes, a cursor, errors, a write that wants no reply, and a new user's password.
# The server is a stand-in, mongo-java-server, as Debian has no MongoDB. Needs python3-pymongo.
# Maven: de.bwaldvogel:mongo-java-server:1.46.0
cat >Server.java <<'JAVA'
import de.bwaldvogel.mongo.*;
import de.bwaldvogel.mongo.backend.memory.MemoryBackend;

class Server {
  public static void main(String[] arguments) throws Exception {
    new MongoServer(new MemoryBackend().version(ServerVersion.MONGO_3_6)).bind("127.0.0.1", 6003);
    Thread.currentThread().join();
  }
}
JAVA
java Server.java >/dev/null 2>&1 &
await_port 6003
capture lo
/usr/bin/python3 - <<'PYTHON'
import contextlib, datetime, pymongo
with pymongo.MongoClient("127.0.0.1", 6003, heartbeatFrequencyMS=600000) as client:
    items = client.shop.items
    items.insert_many([{"_id": 1, "name": "kettle", "price": 24.5, "added": datetime.datetime(2024, 2, 29)},
                       {"_id": 2, "name": "teapot", "tags": ["china"]}, {"_id": 3, "name": "cup"}])
    list(items.find({"_id": {"$gt": 0}}, batch_size=2))
    items.update_one({"_id": 2}, {"$set": {"price": 12}})
    with contextlib.suppress(pymongo.errors.PyMongoError):
        items.insert_one({"_id": 1})
    with contextlib.suppress(pymongo.errors.PyMongoError):
        client.shop.command("createUser", "clerk", pwd="s3cret", roles=[])
    items.with_options(write_concern=pymongo.WriteConcern(w=0)).delete_one({"_id": 3})
PYTHON
