#!/bin/sh
# Takes every bundled fingerprint afresh from the filings. Run it only after reviewing the rules against them.
# Usage: rules/caiso/fingerprint.sh [FOLDER OF FILINGS], with `tariff` on the PATH.
set -eu
rules=$(dirname "$0")
sources=${1:-$rules/../../../shared/sources}
ls "$sources/2016-tariff-clean.txt" >/dev/null

take() {
  edition=$1
  [ -d "$rules/$edition" ] || return 0
  rm -f "$rules/$edition/fingerprints.json"
  shift
  # Of two documents that have a clause, the later one gives its fingerprint.
  for document; do
    # In these, struck and inserted words run together.
    case $document in *-redline.txt | *-marked.txt) marked=--marked ;; *) marked= ;; esac
    tariff fingerprint --rules "$rules" --edition "$edition" --source "$sources/$document" $marked
  done
}

take frp-2016 section-27.txt 2016-tariff-clean.txt
take rse-capacity capacity-test-redline.txt
take frp-nodal nodal-redline.txt
take frc-2012 2012-settlement.txt
take frc-eim 2016-tariff-marked.txt section-27.txt
