# shellcheck shell=bash
# The README's two commands, in a fresh Debian 13.

make_root trixie "$WORK/root"
copy_checkout "$WORK/root/viscolb"
commands=$(grep -E '^scripts/(run|test)\b' README.md)
[[ $(wc -l <<<"$commands") == 2 ]] || die "the README no longer has two commands"
logged "$WORK/commands.log" in_root "$WORK/root" "cd /viscolb; $commands"
[[ -s $WORK/root/viscolb/out/preview.png ]] || die "the first command drew no preview"
grep -E '^Converged|passed' "$WORK/commands.log" >&2
