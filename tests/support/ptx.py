"""Executes PTX on the CPU, by translating it to LLVM IR with IEEE arithmetic.

It knows only the instructions whose results PTX defines exactly, and raises on any other. Every
access to global memory is checked for bounds and alignment.
"""

import ctypes
import re

import llvmlite.binding as llvm
import numpy as np

from nrng_kernels.cpu import jit

FLOAT = {"f32": "float", "f64": "double"}
SPECIAL = ["%tid.x", "%ctaid.x", "%ntid.x", "%nctaid.x"]
INTEGER_OPS = {"add": "add", "sub": "sub", "and": "and", "or": "or", "xor": "xor", "mul.lo": "mul"}
FLOAT_OPS = {"add.rn": "fadd", "sub.rn": "fsub", "mul.rn": "fmul", "div.rn": "fdiv"}
FLOAT_CALLS = {"fma.rn": "fma", "sqrt.rn": "sqrt", "abs": "fabs", "min": "minimumnum",
               "max": "maximumnum", "copysign": "copysign"}  # fmt: skip
ROUNDINGS = {"rmi": "floor", "rpi": "ceil", "rzi": "trunc", "rni": "roundeven"}

# ranges: a count, then (start, end) pairs.
RUNTIME = """
define i1 @allowed(ptr %ranges, i64 %at, i64 %size) {
start:
  %count = load i64, ptr %ranges
  %offset = urem i64 %at, %size
  %aligned = icmp eq i64 %offset, 0
  %past = add i64 %at, %size
  br i1 %aligned, label %test, label %no
test:
  %i = phi i64 [0, %start], [%next, %look]
  %next = add i64 %i, 1
  %more = icmp ult i64 %i, %count
  br i1 %more, label %look, label %no
look:
  %p = getelementptr [2 x i64], ptr %ranges, i64 %i, i64 1
  %q = getelementptr i64, ptr %p, i64 1
  %low = load i64, ptr %p
  %high = load i64, ptr %q
  %a = icmp uge i64 %at, %low
  %b = icmp ule i64 %past, %high
  %inside = and i1 %a, %b
  br i1 %inside, label %yes, label %test
yes:
  ret i1 true
no:
  ret i1 false
}
define i32 @grid(ptr %params, ptr %ranges, i32 %size, i32 %blocks) {
start:
  %total = mul i32 %size, %blocks
  br label %loop
loop:
  %left = phi i32 [%total, %start], [%i, %next]
  %i = sub i32 %left, 1
  %tid = urem i32 %i, %size
  %block = udiv i32 %i, %size
  %ok = call i1 @thread(ptr %params, ptr %ranges, i32 %tid, i32 %block, i32 %size, i32 %blocks)
  br i1 %ok, label %next, label %fault
next:
  %done = icmp eq i32 %i, 0
  br i1 %done, label %end, label %loop
fault:
  ret i32 1
end:
  ret i32 0
}
"""


class UnknownInstruction(Exception):
    pass


def width(kind):
    return 1 if kind == "pred" else int(kind[1:])


def llvm_type(kind):
    return FLOAT.get(kind) or f"i{width(kind)}"


class Translator:
    """Registers are stack slots that hold integers of their declared width."""

    def __init__(self, parameters, tables):
        self.parameters, self.tables = parameters, tables
        self.lines, self.slots, self.declarations, self.scopes = [], {}, set(), [{}]

    def emit(self, text):
        name = f"%t{len(self.lines)}"
        self.lines.append(f"{name} = {text}")
        return name

    def call(self, name, result, *typed):
        types = ", ".join(argument.split()[0] for argument in typed)
        self.declarations.add(f"declare {result} @llvm.{name}({types})")
        return self.emit(f"call {result} @llvm.{name}({', '.join(typed)})")

    def slot(self, name):
        for scope in reversed(self.scopes):
            if found := scope.get(name) or scope.get(name.rstrip("0123456789") + "<>"):
                slot = f"%{found[0]}.{name.lstrip('%')}"
                self.slots[slot] = found[1]
                return slot, found[1]
        raise UnknownInstruction(f"register {name}")

    def resize(self, value, have, want, signed=False):
        if have == want:
            return value
        how = "trunc" if want < have else "sext" if signed else "zext"
        return self.emit(f"{how} i{have} {value} to i{want}")

    def read(self, operand, kind):
        bits = width(kind)
        if operand.startswith("!"):
            return self.emit(f"xor i1 {self.read(operand[1:], kind)}, true")
        if operand in SPECIAL:
            value = f"%special{SPECIAL.index(operand)}"
        elif operand in self.tables:
            value = str(self.tables[operand].ctypes.data)
        elif re.match(r"0[fdFD]", operand):
            value = str(int(operand[2:], 16))
        elif re.match(r"-?\d", operand):
            value = str(int(operand.rstrip("U"), 0) % 2**bits)
        else:
            slot, have = self.slot(operand)
            value = self.resize(self.emit(f"load i{have}, ptr {slot}"), have, bits)
        return self.emit(f"bitcast i{bits} {value} to {FLOAT[kind]}") if kind in FLOAT else value

    def write(self, operand, kind, value):
        if operand == "_":
            return
        if kind in FLOAT:
            value = self.emit(f"bitcast {FLOAT[kind]} {value} to i{width(kind)}")
        slot, bits = self.slot(operand)
        value = self.resize(value, width(kind), bits, kind[0] == "s")
        self.lines.append(f"store i{bits} {value}, ptr {slot}")

    def jump_unless(self, condition, target):
        label = f"go{len(self.lines)}"
        self.lines += [f"br i1 {condition}, label %{label}, label %{target}", f"{label}:"]

    def pointer(self, operand, size):
        base, _, offset = operand.strip("[]").partition("+")
        address = self.emit(f"add i64 {self.read(base, 'u64')}, {offset or 0}")
        self.jump_unless(
            self.emit(f"call i1 @allowed(ptr %ranges, i64 {address}, i64 {size})"), "fault"
        )
        return self.emit(f"inttoptr i64 {address} to ptr")

    def statement(self, text):
        if text in "{}":
            self.scopes.append({}) if text == "{" else self.scopes.pop()
        elif text.endswith(":"):
            self.lines += [f"br label %{text[:-1]}", text]
        elif match := re.match(r"\.reg\s*\.(\w+)\s+(.*)", text):
            for name in match[2].split(","):
                place = (f"s{len(self.lines)}", width(match[1]))
                self.scopes[-1][re.sub(r"<\d+>", "<>", name.strip())] = place
        elif match := re.match(r"@(\S+)\s+(.*)", text):
            after = f"after{len(self.lines)}"
            self.jump_unless(self.read(match[1], "pred"), after)
            self.statement(match[2])
            self.statement(f"{after}:")
        elif not text.startswith(".pragma"):
            opcode, *rest = text.split(None, 1)
            self.instruction(opcode, re.findall(r"\{[^}]*\}|[^,\s]+", "".join(rest)))

    def instruction(self, opcode, operands):
        name, _, kind = opcode.rpartition(".")
        if opcode in ("ret", "bra", "bra.uni"):
            self.lines += [f"br label %{operands[0]}" if operands else "ret i1 true"]
            self.lines += [f"dead{len(self.lines)}:"]
        elif not re.fullmatch(r"pred|[bsu](8|16|32|64)|f(32|64)", kind):
            raise UnknownInstruction(opcode)
        elif name == "ld.param":
            index = list(self.parameters).index(operands[1].strip("[]"))
            pointer = self.emit(f"getelementptr i64, ptr %params, i64 {index}")
            self.write(operands[0], kind, self.emit(f"load {llvm_type(kind)}, ptr {pointer}"))
        elif re.fullmatch(r"(ld|st)(\.global)?(\.nc)?(\.v[24])?", name):
            self.transfer(name.startswith("ld"), kind, operands)
        elif name == "mov" and "{" in operands[0] + operands[1]:
            self.repack(kind, *operands)
        elif name.startswith("cvt."):
            self.convert(*opcode.split(".")[1:], operands=operands)
        elif name.startswith("setp.") and name.count(".") == 1:
            self.write(operands[0], "pred", self.compare(name[5:], kind, operands[1:]))
        elif name in ("mul.wide", "mad.wide", "mul.hi"):
            self.multiply(name, kind, operands)
        else:
            calculate = self.floating if kind in FLOAT else self.integer
            if name in ("mov", "cvta.to.global", "cvta.global"):
                value = self.read(operands[1], kind)
            elif name == "selp":
                a, b = (f"{llvm_type(kind)} {self.read(x, kind)}" for x in operands[1:3])
                value = self.emit(f"select i1 {self.read(operands[3], 'pred')}, {a}, {b}")
            elif (value := calculate(name, kind, operands[1:])) is None:
                raise UnknownInstruction(opcode)
            self.write(operands[0], kind, value)

    def transfer(self, loading, kind, operands):
        registers, address = operands if loading else operands[::-1]
        registers, element = re.findall(r"[^{},\s]+", registers), llvm_type(kind)
        base = self.pointer(address, len(registers) * width(kind) // 8)
        for i, register in enumerate(registers):
            at = self.emit(f"getelementptr {element}, ptr {base}, i64 {i}")
            if loading:
                self.write(register, kind, self.emit(f"load {element}, ptr {at}"))
            else:
                self.lines.append(f"store {element} {self.read(register, kind)}, ptr {at}")

    def repack(self, kind, target, source):
        parts, bits = re.findall(r"[^{},\s]+", target if "{" in target else source), width(kind)
        step, whole = bits // len(parts), "0" if "{" in source else self.read(source, kind)
        for i, part in enumerate(parts):
            if "{" in target:
                shifted = self.emit(f"lshr i{bits} {whole}, {i * step}")
                self.write(part, f"b{step}", self.resize(shifted, bits, step))
            else:
                piece = self.resize(self.read(part, f"b{step}"), step, bits)
                whole = self.emit(
                    f"or i{bits} {whole}, {self.emit(f'shl i{bits} {piece}, {i * step}')}"
                )
        if "{" in source:
            self.write(target, kind, whole)

    def convert(self, *modifiers, operands):
        *rounding, target, source = modifiers
        rounding, value = "".join(rounding), self.read(operands[1], source)
        old, new = llvm_type(source), llvm_type(target)
        if source in FLOAT and rounding in ROUNDINGS:
            value = self.call(f"{ROUNDINGS[rounding]}.{source}", old, f"{old} {value}")
            if target not in FLOAT:
                value = self.call(f"fpto{target[0]}i.sat.{new}.{source}", new, f"{old} {value}")
        elif (rounding, target, source) in (("", "f64", "f32"), ("rn", "f32", "f64")):
            value = self.emit(f"{'fptrunc' if rounding else 'fpext'} {old} {value} to {new}")
        elif rounding == "rn" and target in FLOAT and source not in FLOAT:
            value = self.emit(f"{source[0]}itofp {old} {value} to {new}")
        elif not rounding and target not in FLOAT and source not in FLOAT:
            value = self.resize(value, width(source), width(target), source[0] == "s")
        else:
            raise UnknownInstruction(f"cvt.{'.'.join(modifiers)}")
        self.write(operands[0], target, value)

    def compare(self, how, kind, operands):
        a, b = (self.read(x, kind) for x in operands)
        if kind in FLOAT:
            how = {"num": "ord", "nan": "uno"}.get(how) or ("u" if how[2:] else "o") + how[:2]
            return self.emit(f"fcmp {how} {FLOAT[kind]} {a}, {b}")
        return self.emit(
            f"icmp {'' if how in ('eq', 'ne') else kind[0]}{how} i{width(kind)} {a}, {b}"
        )

    def multiply(self, name, kind, operands):
        bits, wide = width(kind), f"{kind[0]}{2 * width(kind)}"
        a, b = (
            self.resize(self.read(x, kind), bits, 2 * bits, kind[0] == "s") for x in operands[1:3]
        )
        value = self.emit(f"mul i{2 * bits} {a}, {b}")
        if name == "mad.wide":
            value = self.emit(f"add i{2 * bits} {value}, {self.read(operands[3], wide)}")
        if name == "mul.hi":
            value, wide = (
                self.resize(self.emit(f"lshr i{2 * bits} {value}, {bits}"), 2 * bits, bits),
                kind,
            )
        self.write(operands[0], wide, value)

    def floating(self, name, kind, operands):
        values, real = [self.read(x, kind) for x in operands], FLOAT[kind]
        if name in FLOAT_OPS:
            return self.emit(f"{FLOAT_OPS[name]} {real} {values[0]}, {values[1]}")
        if name in FLOAT_CALLS:
            values = values[::-1] if name == "copysign" else values
            return self.call(f"{FLOAT_CALLS[name]}.{kind}", real, *(f"{real} {x}" for x in values))
        if name == "rcp.rn":
            return self.emit(f"fdiv {real} 1.0, {values[0]}")
        return self.emit(f"fneg {real} {values[0]}") if name == "neg" else None

    def integer(self, name, kind, operands):
        bits, sign = width(kind), "s" if kind[0] == "s" else "u"
        t = f"i{bits}"

        def op(instruction, a, b):
            return self.emit(f"{instruction} {t} {a}, {b}")

        def shift(instruction, a, operand):
            """Amounts past the width are clamped, unlike LLVM's."""
            amount = self.call("umin.i32", "i32", f"i32 {self.read(operand, 'u32')}", f"i32 {bits}")
            wide = self.resize(a, bits, 128, instruction == "ashr")
            return self.resize(
                self.emit(f"{instruction} i128 {wide}, {self.resize(amount, 32, 128)}"), 128, bits
            )

        a = self.read(operands[0], kind)
        if name in ("shl", "shr"):
            return shift(
                "shl" if name == "shl" else "ashr" if sign == "s" else "lshr", a, operands[1]
            )
        if name in ("not", "neg"):
            return op("xor", a, -1) if name == "not" else op("sub", 0, a)
        if name in ("popc", "brev"):
            return self.call(f"{'ctpop' if name == 'popc' else 'bitreverse'}.{t}", t, f"{t} {a}")
        if name == "abs":
            return self.call(f"abs.{t}", t, f"{t} {a}", "i1 false")
        if name == "bfe" and sign == "u":
            return op(
                "and", shift("lshr", a, operands[1]), op("xor", shift("shl", -1, operands[2]), -1)
            )
        b = self.read(operands[1], kind) if operands[1:] else None
        if name == "bfi":
            mask = shift("shl", op("xor", shift("shl", -1, operands[3]), -1), operands[2])
            return op("xor", b, op("and", mask, op("xor", b, shift("shl", a, operands[2]))))
        if name in ("shf.l.wrap", "shf.r.wrap"):
            amount = f"{t} {self.read(operands[2], kind)}"
            return self.call(f"fsh{name[4]}.{t}", t, f"{t} {b}", f"{t} {a}", amount)
        if name == "mad.lo":
            return op("add", op("mul", a, b), self.read(operands[2], kind))
        if name in ("min", "max"):
            return self.call(f"{sign}{name}.{t}", t, f"{t} {a}", f"{t} {b}")
        if name in ("div", "rem"):
            # A GPU does not trap on a zero divisor, and the compiler divides speculatively.
            zero = self.resize(op("icmp eq", b, 0), 1, bits)
            return op(sign + name, a, op("or", b, zero))
        return op(INTEGER_OPS[name], a, b) if name in INTEGER_OPS else None


def _table(size, listed):
    room = np.zeros(int(size) + 64, np.uint8)
    table = room[-room.ctypes.data % 64 :][: int(size)]
    content = [int(byte) for byte in listed.split(",")]
    table[: len(content)] = content
    return table


class Kernel:
    """The one entry of a PTX module. `parameters` maps its parameters to their PTX types."""

    def __init__(self, ptx):
        ptx = re.sub(r"//.*", "", ptx)
        declared = re.findall(
            r"\.(?:global|const) \.align \d+ \.b8 (\S+)\[(\d+)\] = \{(.*?)\};", ptx, re.S
        )
        self.tables = {name: _table(size, listed) for name, size, listed in declared}
        self.name, header, body = re.search(
            r"\.entry (\S+?)\((.*?)\)[^{]*\{(.*)\}", ptx, re.S
        ).groups()
        self.parameters = {
            n: k for k, n in re.findall(r"\.param \.(\w+).*?([\w$]+)\s*(?:,|$)", header)
        }
        translator = Translator(self.parameters, self.tables)
        for statement in re.findall(r"[{}]|[$\w]+:|[^\s{};][^;]*", body):
            translator.statement(statement.strip())
        specials = ", ".join(f"i32 %special{i}" for i in range(4))
        source = [
            *translator.declarations,
            f"define i1 @thread(ptr %params, ptr %ranges, {specials}) {{",
            *(f"{slot} = alloca i{bits}" for slot, bits in translator.slots.items()),
            *translator.lines,
            "ret i1 true\nfault:\nret i1 false\n}",
            RUNTIME,
        ]
        module = llvm.parse_assembly("\n".join(source))
        module.verify()
        cpu = jit.target()[:2]
        machine = llvm.Target.from_default_triple().create_target_machine(*cpu, opt=0, jit=True)
        self._engine = llvm.create_mcjit_compiler(module, machine)
        self._engine.finalize_object()
        prototype = ctypes.CFUNCTYPE(ctypes.c_int, *[ctypes.c_char_p] * 2, *[ctypes.c_int] * 2)
        self._grid = prototype(self._engine.get_function_address("grid"))

    def launch(self, blocks, size, arguments, extents):
        """Run the threads one after another, last first. `extents` are (start, end) addresses."""
        extents = [*extents, *(np.lib.array_utils.byte_bounds(t) for t in self.tables.values())]
        ranges = np.array([len(extents), *np.ravel(extents)], np.uint64).tobytes()
        slots = b"".join(argument.tobytes().ljust(8, b"\0") for argument in arguments)
        if self._grid(slots, ranges, size, blocks):
            raise MemoryError(f"{self.name}: access out of bounds or misaligned")
