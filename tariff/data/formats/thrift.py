"""Just enough of Thrift's compact protocol for a Parquet file's footer and the headers of its pages."""

from typing import Any

DAMAGE = (LookupError, ValueError, TypeError, AttributeError, RecursionError)
"""What reading bytes that are not Thrift may raise, here or where the fields are used."""


class Thrift:
    def __init__(self, data: bytes) -> None:
        self._data, self.at = data, 0

    def fields(self, until: int | None = None) -> dict[int, Any]:
        """A structure's fields by number."""
        found: dict[int, Any] = {}
        number, data = 0, self._data
        while number != until:
            head = data[self.at]
            self.at += 1
            if not head:
                break
            number, kind = number + (head >> 4) if head >> 4 else self._signed(), head & 15
            # A field that is true or false has no body.
            found[number] = kind == 1 if kind < 3 else self._signed() if 4 <= kind <= 6 else self._value(kind)
        return found

    def _value(self, kind: int) -> Any:
        match kind:
            case 12:
                return self.fields()
            case 8:
                return self._take(self._unsigned())
            case 4 | 5 | 6:
                return self._signed()
            case 9 | 10:
                head = self._take(1)[0]
                return [
                    self._value(head & 15) for _ in range(self._unsigned() if head >> 4 == 15 else head >> 4)
                ]
            case 1 | 2 | 3 | 7:
                return self._take(8 if kind == 7 else 1)
        raise ValueError(kind)

    def _take(self, count: int) -> bytes:
        self.at += count
        if self.at > len(self._data):
            raise ValueError(count)
        return self._data[self.at - count : self.at]

    def _unsigned(self) -> int:
        value = shift = 0
        data, at = self._data, self.at
        while (byte := data[at]) >= 0x80 and shift < 63:
            value |= (byte & 0x7F) << shift
            shift, at = shift + 7, at + 1
        self.at = at + 1
        return value | byte << shift

    def _signed(self) -> int:
        value = self._unsigned()
        return (value >> 1) ^ -(value & 1)
