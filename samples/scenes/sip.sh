#!/usr/bin/env bash
# baresip calls SIPp, which echoes its RTP; every tenth packet on the way back is lost. Then SIPp
# calls SIPp over TCP. Needs baresip-core, sip-tester, nftables and python3.
peer
on_peer nft -f - <<'RULES'
table netdev lossy {
  chain out { type filter hook egress device veth0 priority 0; udp sport 6000 numgen inc mod 10 5 drop; }
}
RULES
# The first report takes five seconds. To keep the sample small, the sound is stopped after one.
nft -f - <<'RULES'
table netdev brief {
  chain out { type filter hook egress device veth0 priority 0; udp dport 6000 quota over 9000 bytes drop; }
}
RULES
on_peer sipp -sn uas -i 10.0.0.2 -p 5060 -mp 6000 -rtp_echo -nostdin >/dev/null 2>&1 &
on_peer sipp -sn uas -i 10.0.0.2 -p 5070 -mp 6100 -t t1 -max_socket 100 -nostdin >/dev/null 2>&1 &
await on_peer sh -c 'ss -Hlnu | grep -q 5060 && ss -Hlnt | grep -q 5070'
python3 - <<'PYTHON'
import wave
with wave.open("silence.wav", "wb") as out:
    out.setparams((1, 2, 8000, 0, "NONE", ""))
    out.writeframes(bytes(6 * 16000))
PYTHON
echo '<sip:alice@10.0.0.1>;regint=0;ptime=40' >accounts
cat >config <<CONFIG
sip_listen 10.0.0.1:5060
net_interface 10.0.0.1
module_path /usr/lib/baresip/modules
module g711.so
module aufile.so
module_app account.so
module_app menu.so
audio_source aufile,$PWD/silence.wav
CONFIG
capture veth0 udp or tcp
baresip -f "$PWD" -t 10 -e '/dial sip:bob@10.0.0.2' </dev/null >client.log 2>&1
sipp -sn uac -i 10.0.0.1 -p 5071 -mp 6200 -t t1 -max_socket 100 -m 1 -nostdin 10.0.0.2:5070 >/dev/null 2>&1
