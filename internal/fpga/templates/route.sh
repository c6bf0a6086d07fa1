{{template "banner" .}}#
# Usage: sh route.sh SEEDS NEXTPNR FLAGS...
# Places and routes with each seed in turn, until the design meets its timing. The log decides that, so no flag that
# makes nextpnr lenient lets a miss through.
# If PLACE holds a command, that runs first, with $seed. The status is 3 if it fails.

seeds=$1
shift
log=out/nextpnr.log
rm -f out/tourmaline.bit out/tourmaline.bin

routed() { sed -n '/Routing complete/,$p' $log; }
{{- if .HasCrossings}}

# nextpnr takes no constraint for a crossing between clocks, but reports its delay. That must be under a cycle, so that
# the bits of a Gray code arrive in order.
slow_crossings() {
	routed | awk '/Max delay (pos|neg)edge .*-> *(pos|neg)edge / && $(NF - 1) + 0 > {{printf "%.3f" .ShortestNS}} {
		print "a crossing takes longer than {{printf "%.3f" .ShortestNS}} ns:", $0
	}'
}
{{- end}}

misses() {
	grep -E '^(ERROR|Warning): (Max frequency|Hold/min time)' $log
{{- if .HasCrossings}}
	slow_crossings
{{- end}}
}

for seed in $seeds; do
	echo "placing and routing with seed $seed; $log has the progress"
	: >$log
	eval "${PLACE:-}" >out/place.log || exit 3
	"$@" --seed "$seed" --quiet --log $log
	status=$?
	missed=$(misses)
	if [ -z "$missed" ]; then
		[ $status = 0 ] || { echo "nextpnr failed, and not for timing: see $log" >&2; exit 1; }
		routed | grep 'Max frequency'
		exit 0
	fi
	echo "seed $seed missed its timing:" >&2
	echo "$missed" >&2
done
echo "no seed met the timing, so there is no bitstream. $log has the slowest path." >&2
echo "Try other seeds, as with make SEEDS='5 6 7 8'; or generate a smaller design or a slower clock, as with gen --clock-mhz." >&2
exit 1
