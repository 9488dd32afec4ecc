"""PTX's instructions on registers, as LLVM IR with IEEE arithmetic."""

import re

FLOAT = {"f16": "half", "f32": "float", "f64": "double"}
INTEGER_OPS = {"add": "add", "sub": "sub", "and": "and", "or": "or", "xor": "xor", "mul.lo": "mul"}
FLOAT_OPS = {"add.rn": "fadd", "sub.rn": "fsub", "mul.rn": "fmul", "div.rn": "fdiv"}
FLOAT_CALLS = {"fma.rn": "fma", "sqrt.rn": "sqrt", "abs": "fabs", "min": "minimumnum",
               "max": "maximumnum", "copysign": "copysign"}  # fmt: skip
ROUNDINGS = {"rmi": "floor", "rpi": "ceil", "rzi": "trunc", "rni": "roundeven"}

UNSIGNED_ORDERS = {"lo": "lt", "ls": "le", "hi": "gt", "hs": "ge"}
APPROXIMATE_CALLS = {"ex2": "exp2", "lg2": "log2", "sin": "sin", "cos": "cos"}
SMALLEST_NORMAL = {"f32": "0x3810000000000000", "f64": "0x0010000000000000"}


class UnknownInstruction(Exception):
    pass


def width(kind):
    return 1 if kind == "pred" else int(kind[1:])


def llvm_type(kind):
    return FLOAT.get(kind) or f"i{width(kind)}"


class Arithmetic:
    """A subclass says what operands mean, with `read` and `write`.

    If `exact`, it knows only the instructions whose results PTX defines to the last bit.
    """

    def __init__(self, exact):
        self.exact, self.lines, self.declarations, self.flushing = exact, [], set(), False

    def emit(self, text):
        name = f"%t{len(self.lines)}"
        self.lines.append(f"{name} = {text}")
        return name

    def call(self, name, result, *typed):
        types = ", ".join(argument.split()[0] for argument in typed)
        self.declarations.add(f"declare {result} @llvm.{name}({types})")
        return self.emit(f"call {result} @llvm.{name}({', '.join(typed)})")

    def resize(self, value, have, want, signed=False):
        if have == want:
            return value
        how = "trunc" if want < have else "sext" if signed else "zext"
        return self.emit(f"{how} i{have} {value} to i{want}")

    def flushed(self, value, kind):
        """Under `.ftz`, subnormal operands and results count as zero."""
        if not self.flushing or kind != "f32":
            return value
        size = self.call("fabs.f32", "float", f"float {value}")
        tiny = self.emit(f"fcmp olt float {size}, {SMALLEST_NORMAL[kind]}")
        zero = self.call("copysign.f32", "float", "float 0.0", f"float {value}")
        return self.emit(f"select i1 {tiny}, float {zero}, float {value}")

    def calculate(self, opcode, operands):
        self.flushing = ".ftz" in opcode and not self.exact
        if (
            not self.exact
        ):  # any result within the documented error will do, and so does the exact one
            opcode = re.sub(r"^(add|sub|mul)\.(f\d+)$", r"\1.rn.\2", opcode.replace(".ftz", ""))
            opcode = re.sub(r"\.(approx|full)|(?<=fma)\.r[zmp]|(?<=add|mul)\.r[zmp]", ".rn", opcode)
        name, _, kind = opcode.rpartition(".")
        if not re.fullmatch(r"pred|[bsu](8|16|32|64)|f(16|32|64)", kind):
            raise UnknownInstruction(opcode)
        if name == "mov" and "{" in operands[0] + operands[1]:
            self.repack(kind, *operands)
        elif name.startswith("cvt."):
            self.convert(*opcode.split(".")[1:], operands=operands)
        elif name.startswith("setp.") and name.count(".") == 1 and "|" not in operands[0]:
            self.write(operands[0], "pred", self.compare(name[5:], kind, operands[1:]))
        elif (
            match := re.fullmatch(r"(add|sub|mad)(c?)(\.lo|\.hi)?(\.cc)?", name)
            if "c" in name
            else None
        ):
            self.with_carry(*match.groups(), kind, operands)
        elif name in ("mul.wide", "mad.wide", "mul.hi"):
            self.multiply(name, kind, operands)
        elif name == "selp":
            a, b = (f"{llvm_type(kind)} {self.read(x, kind)}" for x in operands[1:3])
            self.write(
                operands[0],
                kind,
                self.emit(f"select i1 {self.read(operands[3], 'pred')}, {a}, {b}"),
            )
        elif name == "mov":
            self.write(operands[0], kind, self.read(operands[1], kind))
        elif (
            value := (self.floating if kind in FLOAT else self.integer)(name, kind, operands[1:])
        ) is None:
            raise UnknownInstruction(opcode)
        else:
            self.write(operands[0], kind, value)
        self.flushing = False

    def with_carry(self, how, takes, half, gives, kind, operands):
        """The sum is made in twice the bits. The flag is a register of its own, CARRY."""
        bits, wide = width(kind), f"i{2 * width(kind)}"
        a, *others, b = (self.resize(self.read(x, kind), bits, 2 * bits) for x in operands[1:])
        if others:
            product = self.emit(f"mul {wide} {a}, {others[0]}")
            a = self.emit(
                f"lshr {wide} {product}, {bits}"
                if half == ".hi"
                else f"and {wide} {product}, {2**bits - 1}"
            )
        how = "sub" if how == "sub" else "add"
        carry = self.resize(self.read("CARRY", "pred"), 1, 2 * bits) if takes else 0
        total = self.emit(f"{how} {wide} {self.emit(f'{how} {wide} {a}, {b}')}, {carry}")
        self.write(operands[0], kind, self.resize(total, 2 * bits, bits))
        self.write(
            "CARRY" if gives else "_", "pred", self.emit(f"icmp uge {wide} {total}, {2**bits}")
        )

    def permuted_bytes(self, operands):
        low, high = (self.resize(self.read(x, "b32"), 32, 64) for x in operands[:2])
        both, result = self.emit(f"or i64 {low}, {self.emit(f'shl i64 {high}, 32')}"), "0"
        for place in range(4):
            choice = int(operands[2].rstrip("U"), 0) >> 4 * place
            byte = self.resize(self.emit(f"lshr i64 {both}, {8 * (choice & 7)}"), 64, 8)
            byte = self.resize(self.emit(f"ashr i8 {byte}, 7") if choice & 8 else byte, 8, 32)
            result = self.emit(f"or i32 {result}, {self.emit(f'shl i32 {byte}, {8 * place}')}")
        return result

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
        if (source, target) == (
            "f64",
            "f16",
        ):  # the CPU has no such instruction, so this rounds twice
            value, old = self.emit(f"fptrunc double {value} to float"), "float"
        if source in FLOAT and rounding in ROUNDINGS:
            value = self.call(f"{ROUNDINGS[rounding]}.{source}", old, f"{old} {value}")
            if target not in FLOAT:
                nan = self.emit(f"fcmp uno {old} {value}, 0.0")
                value = self.call(f"fpto{target[0]}i.sat.{new}.{source}", new, f"{old} {value}")
                # NaN gives the top bit alone, unless it is a float32 and the integer has under 64 bits.
                marker = 0 if source != "f64" and width(target) < 64 else 1 << width(target) - 1
                value = self.emit(f"select i1 {nan}, {new} {marker}, {new} {value}")
        elif rounding == "sat" and source == target == "f32":
            value = self.call("maximumnum.f32", old, f"{old} {value}", f"{old} 0.0")
            value = self.call("minimumnum.f32", old, f"{old} {value}", f"{old} 1.0")
        elif {source, target} <= FLOAT.keys() and rounding == "rn" * (
            width(target) < width(source)
        ):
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
        how = UNSIGNED_ORDERS.get(how, how)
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
        if not self.exact and name[:-3] in APPROXIMATE_CALLS:
            return self.call(f"{APPROXIMATE_CALLS[name[:-3]]}.{kind}", real, f"{real} {values[0]}")
        if not self.exact and name == "rsqrt.rn":
            return self.emit(
                f"fdiv {real} 1.0, {self.call(f'sqrt.{kind}', real, f'{real} {values[0]}')}"
            )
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
        if name == "clz":
            return self.call(f"ctlz.{t}", t, f"{t} {a}", "i1 false")
        if name == "prmt":
            return self.permuted_bytes(operands)
        if name == "abs":
            return self.call(f"abs.{t}", t, f"{t} {a}", "i1 false")
        if name == "bfe" and sign == "u":
            return op(
                "and", shift("lshr", a, operands[1]), op("xor", shift("shl", -1, operands[2]), -1)
            )
        if name == "bfe":  # the field's top bit is extended; LLVM gives it as constants
            start, length = (int(x) for x in operands[1:])
            return op(
                "ashr", op("shl", a, max(bits - start - length, 0)), max(bits - length, start)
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
