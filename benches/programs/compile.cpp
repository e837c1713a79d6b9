// What the C++ compiler is given: a small program that uses much of the standard library.
#include <algorithm>
#include <map>
#include <sstream>
#include <string>
#include <unordered_map>
#include <vector>

std::string commonest(std::istream &text) {
    std::unordered_map<std::string, int> counts;
    for (std::string word; text >> word;) {
        counts[word]++;
    }
    std::vector<std::pair<std::string, int>> ranked(counts.begin(), counts.end());
    std::sort(ranked.begin(), ranked.end());
    std::map<int, std::vector<std::string>> by_count;
    for (const auto &[word, count] : ranked) {
        by_count[-count].push_back(word);
    }
    std::ostringstream out;
    for (const auto &[count, words] : by_count) {
        out << -count << ' ' << words.front() << '\n';
    }
    return out.str();
}
