#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "model/syntax/source.hpp"

// A model file as it is written: no name is resolved, and no array expanded.

namespace taufold::model {

struct Expression {
  enum class Kind : char {
    number,
    name,       ///< In `text`, each '[' stands for the value of the next operand, as in u[j-1].
    index,      ///< [j-1] as a number.
    sum_index,  ///< i'
    call,       ///< A name, then its arguments.
    negate,
    derivative,  ///< Of its operand, in time.
    chain,       ///< Operands joined from the left, each after the first by its `link`.
    power,
    condition,   ///< if(0)then(1)else(2)
    sum,         ///< sum(0,1)of(2)
    convolution  ///< int[2]{0#1}
  };
  enum class Link : char {
    plus,
    minus,
    times,
    over,
    both,
    either,
    less,
    less_equal,
    greater,
    greater_equal,
    equal,
    unequal
  };

  Kind kind = Kind::number;
  Link link = Link::plus;
  bool parenthesised = false;
  SourceLocation place = 0;
  double value = 0;
  std::string text;
  std::vector<Expression> operands;
};

/// [first..last], over which j runs.
struct IndexRange {
  Expression first;
  Expression last;
};

struct Statement {
  enum class Kind {
    parameter,
    number,
    derived,
    fixed,
    function,
    rate,
    aux,
    init,
    history,
    domain,
    forcing_period
  };

  Kind kind;
  Expression name;
  Expression value;  ///< For `domain`, a chain of comparisons.
  std::vector<std::string> arguments;
  /// For the `rate` of a map: the name that counts the steps, as the n of x(n+1).
  std::string counter;
  /// Of a rate: the order in D^alpha x, and what stands beside x' on the left.
  std::optional<Expression> order;
  std::optional<Expression> beside;
  /// Of a rate, until it is reduced to first order: what multiplies the derivative, and whether that is x''.
  std::optional<Expression> factor;
  bool is_second_order = false;
};

/// One statement, or those of an array, which repeat together for each j.
struct ArrayBlock {
  std::optional<IndexRange> range;
  std::vector<Statement> statements;
};

/// The NAME=VALUE items of an `@` or `set` line. A value need not be a number.
struct OptionList {
  std::string name;  ///< Of the set.
  SourceLocation place = 0;
  std::vector<std::pair<std::string, std::string>> items;
};

/// LaTeX from `first` to `last`, which with its marks takes up the lines from `opening` to `end`.
struct DisplayPlace {
  SourceLocation opening;
  SourceLocation first;
  SourceLocation last;
  SourceLocation end;
};

/// LOW < NAME < HIGH on the `space` line.
struct SpaceRange {
  Statement coordinate;
  Expression low;
  Expression high;
  bool periodic = false;
};

struct Syntax {
  std::vector<ArrayBlock> blocks;
  std::vector<OptionList> options;
  std::vector<OptionList> sets;
  std::vector<DisplayPlace> displays;  ///< Not yet read.
  std::vector<SpaceRange> space;
};

Syntax parse(const Source& source);

}  // namespace taufold::model
