--- Formulas that a script spells out.
local arguments = require "mssp.arguments"
local core = require "mssp.core"

local formula = {}

--- Variables count from 1, and the literal -v is the negation of v.
---@class mssp.Formula
---@field variables fun(self): integer
---@field prefix fun(self): mssp.Quantifier[] The outermost first.
---@field clauses fun(self): integer[][]
---@field save fun(self, path: string): true?, string? Writes DIMACS or QDIMACS.
---@field close fun(self)

---@alias mssp.Quantifier {variable: integer, universal: boolean?}
---@alias mssp.FormulaSpec {variables: integer, prefix: mssp.Quantifier[]?, clauses: integer[][]}

local need = arguments.need

---@param spec mssp.FormulaSpec
---@return mssp.Formula
function formula.new(spec)
    spec = arguments.check(spec, { "variables", "prefix", "clauses" })
    local built = need(core.formula(spec.variables))
    for _, quantifier in ipairs(arguments.list(spec.prefix or {}, "prefix")) do
        arguments.check(quantifier, { "variable", "universal" })
        need(core.add_quantifier(built, quantifier.variable, quantifier.universal))
    end
    for _, clause in ipairs(arguments.list(spec.clauses, "clauses")) do
        need(core.add_clause(built, arguments.list(clause, "a clause")))
    end
    return built
end

return formula
