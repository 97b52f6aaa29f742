# shellcheck shell=bash
# pip installs the checkout, and a git URL of it, each into a clean environment.

copy_checkout "$WORK/viscolb"
git -C "$WORK/viscolb" init --quiet
git -C "$WORK/viscolb" add .
git -C "$WORK/viscolb" -c user.name=test -c user.email=test@example.invalid commit --quiet --message viscolb
for source in "$WORK/viscolb" "git+file://$WORK/viscolb"; do
  python3 -m venv --clear "$WORK/environment"
  logged "$WORK/install.log" "$WORK/environment/bin/pip" install "$source"
  (cd / && "$WORK/environment/bin/python" -c "import viscolb
viscolb.run('$VISCOLB_ROOT/cases/cylinder.toml', steps=10).plot().figure.savefig('$WORK/plot.png')")
  say "$source works"
done
