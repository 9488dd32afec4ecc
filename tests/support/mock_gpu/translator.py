"""A PTX kernel as an LLVM function that runs one thread, until it ends or must wait for others.

A thread's registers and local memory are in its *frame*, whose first words say where it goes on.
"""

import re

from .arithmetic import FLOAT, Arithmetic, UnknownInstruction, llvm_type, width

# What the function returns. From FAULT on, the kernel has failed.
RUNNABLE, AT_BARRIER, ENDED, FAULT, TRAP, UNKNOWN = range(6)
RESUME, EXCHANGE, FIRST_REGISTER = 0, 8, 16  # bytes into a frame
# The words that all threads of a launch share, before the addresses of the parameters. The first is a count.
LAUNCH = "jumps shared ranges frame_bytes ntid.x ntid.y ntid.z nctaid.x nctaid.y nctaid.z".split()
STATEMENT = r"[{}]|[$\w]+:|[^\s{};][^;]*"
VARIABLE = r"(?:\.align (\d+) )?\.([a-z]\d+)\s+([\w$%]+)(?:\[(\d*)\])?"


def parameter_names(header):
    return [
        re.search(r"([\w$]+)(\[\d+\])?\s*$", part)[1] for part in header.split(",") if part.strip()
    ]


class Translator(Arithmetic):
    def __init__(self, functions, addresses, shared, exact):
        """`addresses` are those of tables. `shared` has offsets, as shared addresses have 32 bits."""
        super().__init__(exact)
        self.functions, self.frame_bytes, self.resumes, self.unknown = (
            functions,
            FIRST_REGISTER,
            0,
            [],
        )
        constants = {name: lambda x=x: str(x) for name, x in (addresses | shared).items()}
        self.scopes, self.registers, self.prefix = [constants], {}, ""

    def launch_word(self, place):
        index = LAUNCH.index(place) if isinstance(place, str) else len(LAUNCH) + place
        return self.emit(
            f"load i64, ptr {self.emit(f'getelementptr i64, ptr %launch, i64 {index}')}"
        )

    def in_frame(self, offset):
        return self.emit(f"getelementptr i8, ptr %frame, i64 {offset}")

    def room(self, size, alignment=8):
        offset = self.frame_bytes + -self.frame_bytes % alignment
        self.frame_bytes = offset + size
        return offset

    def lookup(self, name):
        """A register as its offset and bits, or a function that gives a variable's address."""
        for scope in reversed(self.scopes):
            if (
                found := scope.get(name) or scope.get(name.rstrip("0123456789") + "<>")
            ) is not None:
                if callable(found):
                    return found
                if (found, name) not in self.registers:
                    self.registers[found, name] = self.room(8), found[1]
                return self.registers[found, name]
        raise UnknownInstruction(f"operand {name}")

    def special(self, name):
        if name == "laneid":
            return self.emit("and i64 %thread, 31")
        if name in LAUNCH:
            return self.launch_word(name)
        value, (family, axis) = "%thread" if name[0] == "t" else "%block", name.split(".")
        for earlier in "xyz"[: "xyz".index(axis)]:
            value = self.emit(f"udiv i64 {value}, {self.launch_word(f'n{family}.{earlier}')}")
        return self.emit(f"urem i64 {value}, {self.launch_word(f'n{name}')}")

    def read(self, operand, kind):
        bits = width(kind)
        if operand.startswith("!"):
            return self.emit(f"xor i1 {self.read(operand[1:], kind)}, true")
        if re.fullmatch(r"%(n?(tid|ctaid)\.[xyz]|laneid)", operand):
            value = self.resize(self.special(operand[1:]), 64, bits)
        elif re.match(r"0[fdFD]", operand):
            value = str(int(operand[2:], 16))
        elif re.match(r"-?\d|WARP_SZ", operand):
            value = str(int(operand.replace("WARP_SZ", "32").rstrip("U"), 0) % 2**bits)
        elif callable(found := self.lookup(operand)):
            value = self.resize(found(), 64, bits)
        else:
            value = self.resize(
                self.emit(f"load i{found[1]}, ptr {self.in_frame(found[0])}"), found[1], bits
            )
        if kind not in FLOAT:
            return value
        return self.flushed(self.emit(f"bitcast i{bits} {value} to {FLOAT[kind]}"), kind)

    def write(self, operand, kind, value):
        if operand == "_":
            return
        if kind in FLOAT:
            value = self.emit(
                f"bitcast {FLOAT[kind]} {self.flushed(value, kind)} to i{width(kind)}"
            )
        offset, bits = self.lookup(operand)
        value = self.resize(value, width(kind), bits, kind[0] == "s")
        self.lines.append(f"store i{bits} {value}, ptr {self.in_frame(offset)}")

    def leave(self, instruction):
        self.lines += [instruction, f"dead{len(self.lines)}:"]

    def jump_unless(self, condition, target):
        label = f"go{len(self.lines)}"
        self.lines += [f"br i1 {condition}, label %{label}, label %{target}", f"{label}:"]

    def label(self, name):
        self.lines += [f"br label %{name}", f"{name}:"]

    def pointer(self, operand, space, size):
        base, _, offset = operand.strip("[]").partition("+")
        address = self.emit(f"add i64 {self.read(base, 'u64')}, {offset or 0}")
        if space == "shared":
            address = self.emit(f"and i64 {address}, {2**32 - 1}")
            address = self.emit(f"add i64 {address}, {self.launch_word('shared')}")
        if space != "param":
            ranges = self.emit(f"inttoptr i64 {self.launch_word('ranges')} to ptr")
            self.jump_unless(
                self.emit(f"call i1 @allowed(ptr {ranges}, i64 {address}, i64 {size})"), "fault"
            )
        return self.emit(f"inttoptr i64 {address} to ptr")

    def body(self, text):
        for statement in re.findall(STATEMENT, text):
            self.statement(statement.strip())

    def statement(self, text):
        if text in "{}":
            self.scopes.append({}) if text == "{" else self.scopes.pop()
        elif text.endswith(":"):
            self.label(self.prefix + text[:-1])
        elif match := re.match(r"\.reg\s*\.(\w+)\s+(.*)", text):
            for name in match[2].split(","):
                declaration = object(), width(match[1])
                self.scopes[-1][re.sub(r"<\d+>", "<>", name.strip())] = declaration
        elif match := re.match(rf"\.(?:local|param) {VARIABLE}", text):
            offset = self.room(width(match[2]) // 8 * int(match[4] or 1), int(match[1] or 8))
            self.scopes[-1][match[3]] = lambda: self.emit(
                f"ptrtoint ptr {self.in_frame(offset)} to i64"
            )
        elif match := re.match(r"@(\S+)\s+(.*)", text, re.S):
            after = f"after{len(self.lines)}"
            self.jump_unless(self.read(match[1], "pred"), after)
            self.statement(match[2])
            self.label(after)
        elif not text.startswith((".pragma", ".shared")):
            self.guarded(text)

    def guarded(self, text):
        """Other people's kernels may hold anything on the paths that they do not take."""
        opcode, *rest = text.split(None, 1)
        try:
            self.instruction(opcode, re.findall(r"\{[^}]*\}|\([^)]*\)|[^,\s]+", "".join(rest)))
        except UnknownInstruction as error:
            if self.exact:
                raise
            self.leave(f"ret i64 {UNKNOWN + len(self.unknown)}")
            self.unknown.append(str(error))

    def instruction(self, opcode, operands):
        name, _, kind = opcode.replace(".volatile", "").rpartition(".")
        if opcode in ("bra", "bra.uni"):
            counted = self.emit(f"add i64 {self.launch_word('jumps')}, 1")
            self.lines.append(f"store i64 {counted}, ptr %launch")
            self.leave(f"br label %{self.prefix}{operands[0]}")
        elif opcode == "ret" and self.prefix:
            self.leave(f"br label %{self.prefix}return")
        elif opcode in ("ret", "exit", "trap"):
            self.leave(f"ret i64 {TRAP if opcode == 'trap' else ENDED}")
        elif re.fullmatch(r"bar(rier)?(\.warp)?\.sync(\.aligned)?", opcode):
            self.pause(RUNNABLE if "warp" in opcode else AT_BARRIER)
        elif opcode.startswith("call"):
            self.inline(operands)
        elif name.startswith("shfl.sync"):
            self.shuffle(name.split(".")[2], operands)
        elif match := re.fullmatch(
            r"(ld|st)(?:\.(global|shared|local|param|const))?(\.nc)?(\.v[24])?", name
        ):
            self.transfer(match[1] == "ld", match[2], kind, operands)
        elif match := re.fullmatch(
            r"(atom|red)(?:\.(global|shared))?\.(add|and|or|xor|exch|cas)", name
        ):
            self.atomic(match[2], match[3], kind, ["_"] * (match[1] == "red") + operands)
        elif name.startswith("cvta"):
            shift = self.launch_word("shared") if "shared" in name else 0
            how = "sub" if ".to." in opcode else "add"
            self.write(
                operands[0], kind, self.emit(f"{how} i64 {self.read(operands[1], kind)}, {shift}")
            )
        elif not opcode.startswith(("membar", "fence")):  # threads run one at a time
            self.calculate(opcode, operands)

    def transfer(self, loading, space, kind, operands):
        registers, address = operands if loading else operands[::-1]
        registers, element = re.findall(r"[^{},\s]+", registers), llvm_type(kind)
        base = self.pointer(address, space, len(registers) * width(kind) // 8)
        for i, register in enumerate(registers):
            at = self.emit(f"getelementptr {element}, ptr {base}, i64 {i}")
            if loading:
                self.write(register, kind, self.emit(f"load {element}, ptr {at}"))
            else:
                self.lines.append(f"store {element} {self.read(register, kind)}, ptr {at}")

    def atomic(self, space, how, kind, operands):
        at, element = self.pointer(operands[1], space, width(kind) // 8), llvm_type(kind)
        old, new = self.emit(f"load {element}, ptr {at}"), self.read(operands[-1], kind)
        if how == "cas":
            same = self.emit(f"icmp eq {element} {old}, {self.read(operands[2], kind)}")
            new = self.emit(f"select i1 {same}, {element} {new}, {element} {old}")
        elif how != "exch":
            new = self.emit(f"{'f' * (kind in FLOAT)}{how} {element} {old}, {new}")
        self.lines.append(f"store {element} {new}, ptr {at}")
        self.write(operands[0], kind, old)

    def pause(self, state):
        self.resumes += 1
        self.lines += [
            f"store i64 {self.resumes}, ptr %frame",
            f"ret i64 {state}",
            f"resume{self.resumes}:",
        ]

    def shuffle(self, mode, operands):
        """The threads of a warp take turns, so one pause lets all reach the same point."""
        self.lines.append(
            f"store i32 {self.read(operands[1], 'b32')}, ptr {self.in_frame(EXCHANGE)}"
        )
        self.pause(RUNNABLE)

        def op(how, a, b):
            return self.emit(f"{how} i64 {a}, {b}")

        given, control = (self.resize(self.read(x, "b32"), 32, 64) for x in operands[2:4])
        lane, given, segment = self.special("laneid"), op("and", given, 31), op("lshr", control, 8)
        first, within = op("and", lane, segment), op("xor", op("and", segment, 31), 31)
        bound = op("or", first, op("and", control, within))
        if mode == "idx":
            source = op("or", first, op("and", given, within))
        else:
            source = op({"up": "sub", "down": "add", "bfly": "xor"}[mode], lane, given)
        valid = op("icmp sge" if mode == "up" else "icmp sle", source, bound)
        distance = self.emit(f"select i1 {valid}, i64 {op('sub', source, lane)}, i64 0")
        offset = op("add", op("mul", distance, self.launch_word("frame_bytes")), EXCHANGE)
        target, _, flag = operands[0].partition("|")
        self.write(target, "b32", self.emit(f"load i32, ptr {self.in_frame(offset)}"))
        self.write(flag or "_", "pred", valid)
        self.pause(RUNNABLE)

    def inline(self, operands):
        name = next(x for x in operands if not x.startswith("("))
        if name not in self.functions:
            raise UnknownInstruction(f"call of {name}")
        formal, body = self.functions[name]
        actual = re.findall(r"[\w$]+", " ".join(x for x in operands if x != name))
        outer, self.prefix = self.prefix, f"in{len(self.lines)}."
        self.scopes.append(dict(zip(formal, map(self.lookup, actual), strict=True)))
        self.body(body)
        self.label(f"{self.prefix}return")
        self.scopes.pop()
        self.prefix = outer

    def kernel(self, header, body):
        """The text of the function `thread`."""
        parameters = {
            name: lambda k=k: self.launch_word(k) for k, name in enumerate(parameter_names(header))
        }
        self.scopes.append(parameters)
        self.body(".reg .pred CARRY;" + body)
        cases = " ".join(f"i64 {k}, label %resume{k}" for k in range(1, self.resumes + 1))
        return "\n".join(
            [
                *self.declarations,
                "define i64 @thread(ptr %launch, ptr %frame, i64 %thread, i64 %block) {",
                f"%resume = load i64, ptr %frame\nswitch i64 %resume, label %start [{cases}]\nstart:",
                *self.lines,
                f"ret i64 {ENDED}\nfault:\nret i64 {FAULT}\n}}",
            ]
        )
